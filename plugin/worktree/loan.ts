// The record of what `monosparse run` has borrowed, and of the commands that are running on it.
import { privatePath } from '../git/repository';
import type { Repository } from '../git/repository';
import type { Loan } from '../model/selection';
import { listFolder, readCache, remove, writeAtomically } from '../support/disk';
import { identify, isRunning } from '../support/processes';
import type { ProcessId } from '../support/processes';

export function loanFile(repo: Repository): string {
  return privatePath(repo, 'borrowed.json');
}

export function readLoan(repo: Repository): Loan | undefined {
  return readCache<Loan & { version: 1 }>(loanFile(repo), 1);
}

export function writeLoan(repo: Repository, loan: Loan | undefined): void {
  if (loan) writeAtomically(loanFile(repo), JSON.stringify({ version: 1, ...loan }));
  else remove(loanFile(repo));
}

let runs = 0;

/** While a command runs, nothing borrowed is taken from under it. Gives the function that says it has ended. */
export function markRunner(repo: Repository): () => void {
  const file = privatePath(repo, 'runners', `${process.pid}-${runs++}.json`);
  writeAtomically(file, JSON.stringify({ version: 1, ...identify(process.pid) }));
  return () => remove(file);
}

export function hasRunner(repo: Repository): boolean {
  return listFolder(privatePath(repo, 'runners')).some((name) => {
    const runner = readCache<ProcessId & { version: 1 }>(privatePath(repo, 'runners', name), 1);
    return runner !== undefined && isRunning(runner);
  });
}
