// The record of what `monosparse run` has borrowed, and of the commands that are running on it.
import { privatePath, type Repository } from '../git/repository';
import type { Loan } from '../model/selection';
import { listFolder, readRecord, remove, writeRecord } from '../support/disk';
import { identify, isRunning, type ProcessId } from '../support/processes';

export function loanFile(repo: Repository): string {
  return privatePath(repo, 'borrowed.json');
}

export function readLoan(repo: Repository): Loan | undefined {
  return readRecord<Loan>(loanFile(repo));
}

export function writeLoan(repo: Repository, loan: Loan | undefined): void {
  if (loan) writeRecord(loanFile(repo), loan);
  else remove(loanFile(repo));
}

let runs = 0;

/** While a command runs, nothing borrowed is taken from under it. Gives the function that says it has ended. */
export function markRunner(repo: Repository): () => void {
  const file = privatePath(repo, 'runners', `${process.pid}-${runs++}.json`);
  writeRecord(file, identify(process.pid));
  return () => remove(file);
}

export function hasRunner(repo: Repository): boolean {
  return listFolder(privatePath(repo, 'runners')).some((name) => {
    const runner = readRecord<ProcessId>(privatePath(repo, 'runners', name));
    return runner !== undefined && isRunning(runner);
  });
}
