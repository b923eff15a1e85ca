// The one cache. An entry is derived from a commit and stored under its id, so it is never stale. It serves another
// commit together with Git's diff of the two. Worktrees share it, and any of it may be deleted.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { listFolder, lstat, remove, rename } from '../support/disk';
import { compareCommits } from './diffs';
import { sharedPath, type Repository } from './repository';

/** How many entries of each kind are kept. A list of files can take a hundred megabytes. */
const KEPT = { files: 1, plans: 24, facts: 1 };

export interface CacheKey {
  kind: keyof typeof KEPT;
  /** Tells apart the entries of one commit. */
  name: string;
  commit: string;
}

function newestFirst(folder: string, names: readonly string[]): string[] {
  const times = new Map(names.map((name) => [name, lstat(path.join(folder, name))?.mtimeMs ?? 0]));
  return [...names].sort((one, other) => (times.get(other) ?? 0) - (times.get(one) ?? 0));
}

/** The file of this commit's entry, or else that of the newest of that name. */
export function newestCached(repo: Repository, { kind, name, commit }: CacheKey): string | undefined {
  const folder = sharedPath(repo, 'cache', kind);
  const all = listFolder(folder).filter((entry) => entry.startsWith(`${name}-`) && !entry.endsWith('.tmp'));
  const entry = all.includes(`${name}-${commit}`) ? `${name}-${commit}` : newestFirst(folder, all)[0];
  return entry && path.join(folder, entry);
}

/** The newest fitting entry, with its commit and the raw diff from that commit to the key's. */
export async function findCached(
  repo: Repository,
  key: CacheKey,
): Promise<{ file: string; commit: string; diff: Buffer } | undefined> {
  const file = newestCached(repo, key);
  if (file === undefined) return undefined;
  const commit = path.basename(file).slice(key.name.length + 1);
  // The entry's commit may have been pruned since, and is not worth fetching again.
  const offline = { ...repo, git: repo.git.with({ env: { GIT_NO_LAZY_FETCH: '1' } }) };
  const diff = await compareCommits(offline, commit, key.commit).catch(() => undefined);
  return diff && { file, commit, diff };
}

/** `write` fills the file that it is given. A failure only means that the next command does the work again. */
export function storeCached(repo: Repository, { kind, name, commit }: CacheKey, write: (file: string) => void): void {
  const folder = sharedPath(repo, 'cache', kind);
  const entry = `${name}-${commit}`;
  const draft = path.join(folder, `${entry}.${process.pid}.tmp`);
  try {
    fs.mkdirSync(folder, { recursive: true });
    write(draft);
    rename(draft, path.join(folder, entry));
    const others = listFolder(folder).filter((other) => other !== entry);
    for (const old of newestFirst(folder, others).slice(KEPT[kind] - 1)) remove(path.join(folder, old));
  } catch {
    if (fs.existsSync(draft)) remove(draft);
  }
}
