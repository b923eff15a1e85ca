// Remembers that the worktree matched its plan, so that a command with nothing to do can see so without planning.
import * as path from 'node:path';
import { diffTrees } from '../git/objects';
import { indexFile, privatePath } from '../git/repository';
import type { Repository } from '../git/repository';
import type { Revision } from '../git/revision';
import { patternsFile } from '../git/sparse';
import { packageVersion } from '../install-location';
import { readCache, stampOf, writeAtomically } from '../support/disk';
import { stateFile } from './state';
import type { CheckoutResult } from './summary';

interface Aligned {
  /** The release that wrote it, since another may plan differently. */
  version: string;
  settings: string;
  index: string;
  /** Every file that the plan was read from, or looked for in vain. */
  stamps: [string, string][];
  hooks: boolean;
  result: CheckoutResult;
}

function alignedFile(repo: Repository): string {
  return privatePath(repo, 'aligned.json');
}

function settingsOf(repo: Repository): string {
  const keys = ['core.sparseCheckout', 'core.sparseCheckoutCone', 'index.sparse', 'core.hooksPath'];
  return JSON.stringify([repo.root, ...keys.map((key) => repo.config.get(key))]);
}

/** `sawIndex` says that the files on disk were checked too, not just the patterns. */
export function rememberAligned(
  repo: Repository,
  revision: Revision,
  result: CheckoutResult,
  { hooks, sawIndex }: { hooks: boolean; sawIndex: boolean },
): void {
  const own = [patternsFile(repo), stateFile(repo)].map((file): [string, string] => [file, stampOf(file)]);
  const aligned: Aligned = {
    version: packageVersion(),
    settings: settingsOf(repo),
    index: sawIndex ? stampOf(indexFile(repo)) : '',
    stamps: [...revision.stamps, ...own],
    hooks,
    result,
  };
  try {
    writeAtomically(alignedFile(repo), JSON.stringify(aligned));
  } catch {
    // Only a cache: without it the next command plans anew.
  }
}

function readAligned(repo: Repository): Aligned | undefined {
  const aligned = readCache<Aligned>(alignedFile(repo), packageVersion());
  return aligned?.settings === settingsOf(repo) && aligned.stamps.every(([file, stamp]) => stampOf(file) === stamp)
    ? aligned
    : undefined;
}

/** The last result, if neither the commit, the index nor anything that the plan was read from has changed. */
export function unchangedResult(repo: Repository): Pick<Aligned, 'result' | 'hooks'> | undefined {
  const aligned = readAligned(repo);
  if (!aligned || aligned.result.commit !== repo.head.commit || aligned.index !== stampOf(indexFile(repo)))
    return undefined;
  return { hooks: aligned.hooks, result: { ...aligned.result, branch: repo.head.branch ?? null } };
}

/** For a hook, where Git has just applied the patterns itself: edits to files that the plan never read cannot alter it. */
export async function patternsStillHold(repo: Repository): Promise<boolean> {
  const aligned = readAligned(repo);
  if (!aligned || !repo.head.commit) return false;
  if (aligned.result.commit === repo.head.commit) return true;
  const read = new Set(aligned.stamps.map(([file]) => file));
  const changes = await diffTrees(repo.git, aligned.result.commit, repo.head.commit).catch(() => undefined);
  return (
    changes?.every((change) => change.status === 'M' && !read.has(`${repo.root}${path.sep}${change.path}`)) ?? false
  );
}
