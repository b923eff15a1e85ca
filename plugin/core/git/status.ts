// What is on disk, and what of it is the user's own.
import type { FileTree, TreeEntry } from '../model/tree';
import { canName, MOST_PATHSPECS } from '../rescue/git';
import { DiskProbe, stampOf } from '../support/disk';
import { decodeNames, isUtf8 } from '../support/names';
import { pathsOf } from '../support/paths';
import { scanIndexIfAccurate, type IndexScan } from './index-file';
import { sameOnDisk } from './objects';
import { indexFile, isPopulated, type Repository } from './repository';
import { joinRecords, LITERAL, splitRecords, type CallOptions, type Git } from './run';

export type WorkKind = 'modified' | 'deleted' | 'staged' | 'intent-to-add' | 'conflicted' | 'untracked';

export interface LocalWork {
  path: string;
  kind: WorkKind;
  isSubmodule?: boolean;
  /** The index's version of a staged file. */
  staged?: TreeEntry;
  /** The index marks the file as skipped or unchanged. */
  isHidden?: boolean;
  isAssumedUnchanged?: boolean;
}

export interface Survey {
  /** The tracked paths that the index takes to be on disk. */
  present: ReadonlySet<string>;
  work: readonly LocalWork[];
  /** Absent files that show as deleted, because another program has dropped their skip bits. They are no work. */
  unmarked: readonly string[];
  /** The stamp of the index file that the survey read. */
  indexStamp: string;
  /** Set when none of the skipped paths that were checked is on disk. */
  scan?: IndexScan;
}

/**
 * Makes Git look on disk for each file that the index skips, and treat one that is there like any other, so that edits
 * to it show. In a large sparse checkout that is most of the cost of reading the index.
 */
export const VERIFY_SKIP_BITS: readonly string[] = [
  'core.sparseCheckout=true',
  'sparse.expectFilesOutsideOfPatterns=false',
  'index.sparse=false',
];
export const TRUST_SKIP_BITS: readonly string[] = [
  'core.sparseCheckout=true',
  'sparse.expectFilesOutsideOfPatterns=true',
  'index.sparse=false',
];

/** Trusts the skip bits, and leaves a sparse index collapsed. */
export const STAY_SPARSE: readonly string[] = [...TRUST_SKIP_BITS, 'index.sparse=true'];

/** Every option is spelt out, since the user's config could hide untracked files or submodules. */
const STATUS = ['status', '--porcelain=v2', '-z', '--untracked-files=all', '--no-renames'];
const READ_ONLY: CallOptions = { config: VERIFY_SKIP_BITS, env: { GIT_OPTIONAL_LOCKS: '0' } };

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

export async function localWork(
  git: Git,
  config = VERIFY_SKIP_BITS,
  folders?: readonly string[],
): Promise<LocalWork[]> {
  const flags = folders
    ? ['--ignore-submodules=all', '--', ...folders.map((one) => `:(literal)${one}`)]
    : ['--ignore-submodules=none'];
  return (await git.records([...STATUS, ...flags], { ...READ_ONLY, config })).flatMap(parseWork);
}

/** In a sparse checkout `git status` need not look behind the skip bits. */
function statusConfig({ config }: Repository): readonly string[] {
  if (!config.flag('core.sparseCheckout')) return VERIFY_SKIP_BITS;
  return config.flag('index.sparse') ? STAY_SPARSE : TRUST_SKIP_BITS;
}

/** The work that the last survey found, which saves the planner a call of Git. */
const surveyed = new WeakMap<Repository, Promise<LocalWork[]>>();

function surveyWork(repo: Repository): Promise<LocalWork[]> {
  const work = localWork(repo.git, statusConfig(repo));
  surveyed.set(repo, work);
  return work;
}

/** The new and changed files in these folders, and perhaps others. A caller may start it early, and fail before it waits. */
export function editedFiles(repo: Repository, folders: readonly string[] = ['']): Promise<string[]> {
  if (folders.length === 0) return Promise.resolve([]);
  const isNarrow = canName(folders) && !folders.includes('');
  const work = surveyed.get(repo) ?? (isNarrow ? localWork(repo.git, statusConfig(repo), folders) : surveyWork(repo));
  const files = work.then((all) => all.flatMap(({ path, kind }) => (kind === 'deleted' ? [] : path)));
  files.catch(() => undefined);
  return files;
}

const [SKIPPED, SKIPPED_AND_ASSUMED] = Buffer.from('Ss');

/** The index's paths by their `git ls-files -v` tag. Most are skipped ones, which are passed over unparsed. */
async function taggedFiles(git: Git, flags: readonly string[]): Promise<{ tag: string; path: string }[]> {
  const args = ['ls-files', '-v', '-z', '--cached', ...flags];
  const listing = await git.bytes(args, { config: VERIFY_SKIP_BITS, isLarge: true });
  const files: { tag: string; path: string }[] = [];
  for (let start = 0, end = listing.indexOf(0); end !== -1; start = end + 1, end = listing.indexOf(0, start)) {
    const tag = listing[start] ?? 0;
    if (tag !== SKIPPED && tag !== SKIPPED_AND_ASSUMED) {
      files.push({ tag: String.fromCharCode(tag), path: decodeNames(listing.subarray(start + 2, end)) });
    }
  }
  return files;
}

export async function presentFiles(repo: Repository): Promise<Set<string>> {
  return new Set(scanIndexIfAccurate(repo)?.present ?? pathsOf(await taggedFiles(repo.git, [])));
}

/** The files that a skip bit keeps off the disk although the patterns, if there are any, take them. */
export async function wronglySkippedFiles(repo: Repository, tree: FileTree): Promise<string[]> {
  const layout = isPopulated(repo) ? repo.layout : undefined;
  if (!layout) return [];
  const present = await presentFiles(repo);
  const missing = pathsOf(layout.entriesIn(tree)).filter((path) => !present.has(path));
  const skipped = missing.length > 0 ? skippedFiles(repo) : undefined;
  return missing.filter((path) => skipped?.has(path));
}

/** Synchronous, for a caller that cannot await. It is called only once a tracked file has been found missing. */
export function skippedFiles(repo: Repository): Set<string> {
  const listing = repo.git.bytesSync(['-c', 'index.sparse=false', 'ls-files', '-t', '-z']);
  return new Set(splitRecords(listing).flatMap((record) => (record.startsWith('S ') ? record.slice(2) : [])));
}

/** Parses `git ls-files --stage -z`. */
export function stagedEntry(record: string): TreeEntry {
  const [mode = '', oid = ''] = record.split(' ', 2);
  return { mode, oid, path: record.slice(record.indexOf('\t') + 1) };
}

/** Git trusts the assume-unchanged bit, so those files are hashed. */
async function editedAmong(repo: Repository, paths: readonly string[]): Promise<string[]> {
  if (paths.length === 0) return [];
  const wanted = new Set(paths);
  const index = await repo.git.records(['ls-files', '--stage', '-z'], READ_ONLY);
  const entries = index.map(stagedEntry).filter((entry) => wanted.has(entry.path));
  const same = await sameOnDisk(repo, entries);
  return paths.filter((path) => !same.has(path));
}

/** The index's files, and of those the ones whose edits `git status` may not show. */
async function indexedFiles(
  repo: Repository,
  isSparse: boolean,
): Promise<Pick<IndexScan, 'present' | 'assumedUnchanged'> & { edited: string[]; scan?: IndexScan }> {
  const scan = scanIndexIfAccurate(repo);
  if (scan) return { ...scan, edited: [], scan };
  const files = await taggedFiles(repo.git, isSparse ? ['--modified'] : []);
  const tagged = (tag: string): string[] => files.filter((file) => file.tag === tag).map((file) => file.path);
  return { present: files.map((file) => file.path), assumedUnchanged: tagged('h'), edited: tagged('C') };
}

/** Whether a file shows as deleted only because its skip bit was dropped: the patterns keep it off the disk. */
export function isUnmarked({ layout }: Repository, { kind, path }: LocalWork): boolean {
  return kind === 'deleted' && layout?.holds(path) === false;
}

/** `known` is work that the caller has learnt of in another way. */
export async function surveyWorktree(repo: Repository, known: readonly LocalWork[] = []): Promise<Survey> {
  if (!isPopulated(repo)) return { present: new Set(), work: [], unmarked: [], indexStamp: '' };
  const indexStamp = stampOf(indexFile(repo));
  const isSparse = repo.config.flag('core.sparseCheckout') ?? false;
  const [work, { present, assumedUnchanged, edited, scan }] = await Promise.all([
    surveyWork(repo),
    // This finds the files that are on disk despite a skip bit.
    indexedFiles(repo, isSparse),
  ]);
  const seen = new Set(work.map((item) => item.path));
  const assumed = new Set(await editedAmong(repo, assumedUnchanged));
  const hidden = [...edited, ...assumed].filter((path) => !seen.has(path));
  const probe = new DiskProbe(repo.root);
  const hiddenWork = hidden.map((path): LocalWork => ({
    path,
    kind: probe.stats(path) ? 'modified' : 'deleted',
    isHidden: true,
    isSubmodule: probe.stats(`${path}/.git`) !== undefined,
  }));
  const all = [...work, ...hiddenWork].map((item) =>
    assumed.has(item.path) ? { ...item, isAssumedUnchanged: true } : item,
  );
  const knownPaths = new Set(known.map((item) => item.path));
  const unmarked = new Set(pathsOf(all.filter((item) => isUnmarked(repo, item) && !knownPaths.has(item.path))));
  return {
    present: new Set(present.filter((path) => !unmarked.has(path))),
    work: [...all.filter((item) => !unmarked.has(item.path)), ...known],
    unmarked: [...unmarked],
    indexStamp,
    scan: unmarked.size > 0 ? undefined : scan,
  };
}

/** Ignored files, and as `folder/` each folder that is ignored as a whole. It may pass over the folders in `except`. */
export async function ignoredPaths(git: Git, except: readonly string[] = []): Promise<string[]> {
  const skipped = except
    .filter(isUtf8)
    .slice(0, 2 * MOST_PATHSPECS)
    .map((folder) => `:(exclude,literal)${folder}`);
  const flags = ['--ignored=matching', '--ignore-submodules=all', '--', ...skipped];
  const records = await git.records([...STATUS, ...flags], READ_ONLY);
  return records.filter((record) => record.startsWith('! ')).map((record) => record.slice(2));
}

export async function areIgnored(git: Git, paths: readonly string[], flags: readonly string[] = []): Promise<boolean> {
  if (paths.length === 0) return true;
  // With "./" before it, no name is taken for pathspec magic.
  const input = joinRecords(paths.map((file) => `./${file}`));
  const ignored = await git.optional(['check-ignore', ...flags, '-z', '--stdin'], { input });
  return splitRecords(ignored ?? '').length === paths.length;
}

export async function isUntracked({ git }: Repository, file: string): Promise<boolean> {
  return (await git.text(['ls-files', '--', file], LITERAL)) === '';
}
