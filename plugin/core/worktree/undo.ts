// Undoes a change that failed or was killed. Never removes a byte that Git did not write.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { checkOutFiles } from '../git/index-update';
import { SKIP_LFS } from '../git/lfs';
import { removeAbandonedLock } from '../git/locks';
import { checkedOutForm, sameOnDisk } from '../git/objects';
import { clearMoveLocks, unmoveHead } from '../git/refs';
import {
  editSharedConfig,
  isPopulated,
  patternsFile,
  reopen,
  sharedConfigFile,
  type Repository,
} from '../git/repository';
import { worktreeConfigFile } from '../git/sparse';
import { SUBMODULE_MODE, type TreeEntry } from '../model/tree';
import { DiskProbe, lstat, readBytes, remove, removeEmptyFolders, writeAtomically } from '../support/disk';
import { parentOf } from '../support/paths';
import { clearJournal, journalFile, type Journal } from './journal';

/** Git may have been stopped partway through a file. Anything else that differs is the user's. */
async function isCutShort(repo: Repository, entry: TreeEntry): Promise<boolean> {
  const content = readBytes(path.join(repo.root, entry.path));
  if (content === undefined) return false;
  if (content.length === 0) return true;
  return (await checkedOutForm(repo.git, entry))?.subarray(0, content.length).equals(content) ?? false;
}

async function removeWritten(repo: Repository, written: readonly TreeEntry[]): Promise<void> {
  const probe = new DiskProbe(repo.root);
  const onDisk = written.filter((entry) => probe.stats(entry.path)?.isDirectory() === false);
  const complete = await sameOnDisk(repo, onDisk);
  for (const entry of onDisk) {
    if (complete.has(entry.path) || (probe.stats(entry.path)?.isFile() && (await isCutShort(repo, entry)))) {
      remove(path.join(repo.root, entry.path));
    }
  }
  const folders = new Set(written.map((entry) => (entry.mode === SUBMODULE_MODE ? entry.path : parentOf(entry.path))));
  for (const folder of [...folders].sort().reverse()) {
    if (probe.nonFolderAbove(`${folder}/`) === undefined) removeEmptyFolders(repo.root, folder);
  }
}

function restore(file: string, base64: string | undefined): void {
  if (readBytes(file)?.toString('base64') === base64) return;
  if (base64 === undefined) remove(file);
  else writeAtomically(file, Buffer.from(base64, 'base64'));
}

/** The caller holds the index lock. Safe to repeat, and not stopped by the signal that caused it. */
export async function undo(interrupted: Repository, journal: Journal): Promise<void> {
  const repo = await reopen({ ...interrupted, git: interrupted.git.with({ signal: undefined }) });
  repo.git.step('Undoing');
  // The written files go first, since that frees the disk space that the rest needs.
  await removeWritten(repo, journal.written);
  restore(patternsFile(repo), journal.patterns);
  restore(worktreeConfigFile(repo), journal.worktreeConfig);
  [worktreeConfigFile(repo), sharedConfigFile(repo)].forEach(removeAbandonedLock);
  await editSharedConfig(repo, journal.configUndo);
  const moving = lstat(journalFile(repo, 'moving'));
  if (journal.move && moving) {
    clearMoveLocks(repo, journal.move, moving.mtimeMs);
    fs.writeFileSync(journalFile(repo, 'moving'), '');
    await unmoveHead(repo, journal.move);
  }
  const deleted = new Set(journal.deleted);
  const touched = journal.removed && new Set([...journal.removed, ...journal.written.map((entry) => entry.path)]);
  const wasTakenByUs = (file: string): boolean => !deleted.has(file) && (touched?.has(file) ?? true);
  if (isPopulated(repo)) {
    const missing = await repo.git.records(['ls-files', '--deleted', '--deduplicate', '-z']);
    const config = ['lfs.skipdownloaderrors=true', 'index.sparse=false'];
    const git = repo.git.with({ env: journal.leftPointers ? SKIP_LFS : {}, config });
    await checkOutFiles(git, missing.filter(wasTakenByUs), false);
  }
  clearJournal(repo);
}
