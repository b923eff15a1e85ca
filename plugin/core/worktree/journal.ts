// The record of a change under way, from which any later command can undo or finish it.
//
// Git works on a draft of the index while we hold the real one's lock. Renaming the draft over the index is the
// one moment of no return: before it everything is undone, and after it only renames of our own files remain.
import * as fs from 'node:fs';
import type { ConfigEdit } from '../git/config';
import { hasAbandonedLock } from '../git/locks';
import type { HeadMove } from '../git/refs';
import { indexFile, patternsFile, privatePath, type Repository } from '../git/repository';
import type { TreeEntry } from '../model/tree';
import { readText, remove, rename, updateFile } from '../support/disk';

export interface Journal {
  version: 1;
  command: string;
  /** The patterns and the worktree's config as they were, in base64. Absent if there was no such file. */
  patterns?: string;
  worktreeConfig?: string;
  configUndo: readonly ConfigEdit[];
  move?: HeadMove;
  written: readonly TreeEntry[];
  /** The files that leave the disk. Release 0.2.0 did not list them. */
  removed?: readonly string[];
  /** Tracked files that the user had deleted, which an undo must not bring back. */
  deleted: readonly string[];
  leftPointers: boolean;
  removesState: boolean;
}

const FILES = {
  journal: 'journal.json',
  /** The journal, renamed once the draft is complete. */
  ready: 'journal.ready.json',
  draftIndex: 'draft-index',
  draftIndexLock: 'draft-index.lock',
  draftState: 'draft-state.json',
  /** The Git process that is writing files. It can outlive us. */
  writer: 'writer.json',
  /** Written just before HEAD moves. After a crash, its time tells which ref locks were ours. */
  moving: 'moving',
} as const;

/** Holds the selection, which changes together with the files. */
export function stateFile(repo: Pick<Repository, 'gitDir'>): string {
  return privatePath(repo, 'state.json');
}

/** The patterns as we last left them, against which a plain `git sparse-checkout add` shows. */
export function ownPatternsFile(repo: Pick<Repository, 'gitDir'>): string {
  return privatePath(repo, 'patterns');
}

export function noteOwnPatterns(repo: Repository): void {
  const patterns = fs.existsSync(stateFile(repo)) ? readText(patternsFile(repo)) : undefined;
  updateFile(ownPatternsFile(repo), patterns);
}

export function journalFile(repo: Repository, name: keyof typeof FILES): string {
  return privatePath(repo, FILES[name]);
}

export function needsRecovery(repo: Repository): boolean {
  const journals = [journalFile(repo, 'journal'), journalFile(repo, 'ready')];
  return journals.some((file) => fs.existsSync(file)) || hasAbandonedLock(indexFile(repo));
}

/** The journal goes first: without its draft index, a ready journal would read as a finished change. */
export function clearJournal(repo: Repository): void {
  for (const name of Object.values(FILES)) remove(privatePath(repo, name));
}

/** What follows the moment of no return. Safe to repeat. */
export function finishJournal(repo: Repository, journal: Pick<Journal, 'removesState'>): void {
  const draft = journalFile(repo, 'draftState');
  if (journal.removesState) remove(stateFile(repo));
  else if (fs.existsSync(draft)) rename(draft, stateFile(repo));
  noteOwnPatterns(repo);
  clearJournal(repo);
}
