// What `run` has borrowed beyond the selection. It is kept apart from that, which it never changes.
import { privatePath } from '../git/repository';
import type { Repository } from '../git/repository';
import { listFolder, readCache, remove, writeAtomically } from '../support/disk';
import { identify, isRunning } from '../support/processes';
import type { ProcessId } from '../support/processes';

export interface Loan {
  version: 1;
  everything: boolean;
  projects: string[];
  /** What stayed of an earlier loan, for the local work in it. */
  folders: string[];
}

export const NO_LOAN: Loan = { version: 1, everything: false, projects: [], folders: [] };

export function loanFile(repo: Repository): string {
  return privatePath(repo, 'borrowed.json');
}

export function readLoan(repo: Repository): Loan | undefined {
  return readCache<Loan>(loanFile(repo), 1);
}

export function writeLoan(repo: Repository, loan: Loan | undefined): void {
  if (loan) writeAtomically(loanFile(repo), JSON.stringify(loan));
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
