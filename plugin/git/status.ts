// What is on disk, and what of it is the user's own.
import type { TreeEntry } from '../planning/tree';
import { stampOf } from '../support/disk';
import { sameOnDisk } from './objects';
import { indexFile, isPopulated } from './repository';
import type { Repository } from './repository';
import type { CallOptions, Git } from './run';

export type WorkKind = 'modified' | 'deleted' | 'staged' | 'intent-to-add' | 'conflicted' | 'untracked';

export interface LocalWork {
  path: string;
  kind: WorkKind;
  isSubmodule?: boolean;
  /** The index's version of a staged file. */
  staged?: TreeEntry;
}

export interface Survey {
  /** The tracked paths that the index takes to be on disk. */
  present: ReadonlySet<string>;
  work: readonly LocalWork[];
  /** The index that this was read from. */
  indexStamp: string;
}

/** Makes Git treat a skip-worktree file that is on disk like any other, so that edits to it show. */
export const SEE_ALL: readonly string[] = [
  'core.sparseCheckout=true',
  'sparse.expectFilesOutsideOfPatterns=false',
  'index.sparse=false',
];

const READ_ONLY: CallOptions = { config: SEE_ALL, env: { GIT_OPTIONAL_LOCKS: '0' } };

function parseWork(record: string): LocalWork[] {
  if (record.startsWith('? ')) return [{ path: record.slice(2).replace(/\/$/, ''), kind: 'untracked' }];
  const fields = record.split(' ');
  if (fields[0] === 'u') return [{ path: fields.slice(10).join(' '), kind: 'conflicted' }];
  if (fields[0] !== '1') return [];
  const [, state = '', submodule, , mode = '', , , oid = ''] = fields;
  const base = { path: fields.slice(8).join(' '), isSubmodule: submodule?.startsWith('S') };
  if (state === '.A') return [{ ...base, kind: 'intent-to-add' }];
  if (state.startsWith('.')) return [{ ...base, kind: state === '.D' ? 'deleted' : 'modified' }];
  return [{ ...base, kind: 'staged', staged: state.startsWith('D') ? undefined : { path: base.path, mode, oid } }];
}

export async function localWork(git: Git): Promise<LocalWork[]> {
  // Every option is spelt out, since the user's config could hide untracked files or submodules.
  const args = ['status', '--porcelain=v2', '-z', '--untracked-files=all', '--no-renames', '--ignore-submodules=none'];
  return (await git.records(args, READ_ONLY)).flatMap(parseWork);
}

export async function presentFiles(git: Git): Promise<{ present: Set<string>; assumedUnchanged: string[] }> {
  const listing = await git.bytes(['ls-files', '-v', '-z'], READ_ONLY);
  const present = new Set<string>();
  const assumedUnchanged: string[] = [];
  // Most entries are skipped ones, tagged S or s, so look at the tag before making a string.
  for (let start = 0, end = listing.indexOf(0); end !== -1; start = end + 1, end = listing.indexOf(0, start)) {
    const tag = String.fromCharCode(listing[start] ?? 0);
    if (tag === 'S' || tag === 's') continue;
    const path = listing.toString('utf8', start + 2, end);
    present.add(path);
    if (tag === 'h') assumedUnchanged.push(path);
  }
  return { present, assumedUnchanged };
}

/** Parses `git ls-files --stage -z`. */
export function stagedEntry(record: string): TreeEntry {
  const [mode = '', oid = ''] = record.split(' ', 2);
  return { mode, oid, path: record.slice(record.indexOf('\t') + 1) };
}

/** `git status` trusts the assume-unchanged bit, so those files are hashed. */
async function hiddenEdits(repo: Repository, paths: readonly string[]): Promise<LocalWork[]> {
  if (paths.length === 0) return [];
  const wanted = new Set(paths);
  const index = await repo.git.records(['ls-files', '--stage', '-z'], READ_ONLY);
  const same = await sameOnDisk(
    repo,
    index.map(stagedEntry).filter((entry) => wanted.has(entry.path)),
  );
  return paths.filter((path) => !same.has(path)).map((path) => ({ path, kind: 'modified' }));
}

export async function surveyWorktree(repo: Repository): Promise<Survey> {
  if (!isPopulated(repo)) return { present: new Set(), work: [], indexStamp: '' };
  const indexStamp = stampOf(indexFile(repo));
  const [work, { present, assumedUnchanged }] = await Promise.all([localWork(repo.git), presentFiles(repo.git)]);
  return { present, indexStamp, work: [...work, ...(await hiddenEdits(repo, assumedUnchanged))] };
}

/** Ignored files, and as `folder/` each folder that is ignored as a whole. */
export async function ignoredPaths(git: Git): Promise<string[]> {
  const args = [
    'status',
    '--porcelain=v2',
    '-z',
    '--ignored=matching',
    '--untracked-files=all',
    '--no-renames',
    '--ignore-submodules=all',
  ];
  const records = await git.records(args, READ_ONLY);
  return records.filter((record) => record.startsWith('! ')).map((record) => record.slice(2));
}
