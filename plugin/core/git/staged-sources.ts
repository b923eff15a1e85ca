// Where staged changes have come from, if not from the user's own hand.
import * as path from 'node:path';
import { exists, readText } from '../support/disk';
import { prefetchTrees } from './objects';
import { resolveCommit } from './refs';
import type { Repository } from './repository';

/** Whether the next commit concludes a merge, a pick or a step of a rebase. */
export function isMerging(repo: Repository): boolean {
  return exists(path.join(repo.gitDir, 'MERGE_MSG'));
}

const MOST_REFLOG_ENTRIES = 20;

/** Where HEAD was before a reset brought it here. A new branch or a stash since then has not moved it. */
async function leftByReset({ git }: Repository): Promise<string[]> {
  const entries = await git.lines(['log', '-g', `-${MOST_REFLOG_ENTRIES}`, '--no-show-signature', '--format=%H %gs']);
  const [commit = ''] = entries[0]?.split(' ') ?? [];
  const earlier = entries.findIndex((entry) => !entry.startsWith(commit));
  return entries[earlier - 1]?.startsWith(`${commit} reset: `) ? [`HEAD@{${earlier}}`] : [];
}

/**
 * The commits that are being merged, picked or squashed, and the one that a reset has just left. `withMerged` adds the
 * tree that Git's last merge gave, which may be that of a stash.
 */
export async function stagedSources(repo: Repository, withMerged: boolean): Promise<string[]> {
  const { git, gitDir } = repo;
  const listed = (file: string, pattern: RegExp): string[] => readText(path.join(gitDir, file))?.match(pattern) ?? [];
  const names = [
    ...listed('MERGE_HEAD', /^\w+$/gm),
    ...listed('SQUASH_MSG', /(?<=^commit )[0-9a-f]{40,}/m),
    ...(isMerging(repo) ? ['CHERRY_PICK_HEAD', 'REBASE_HEAD'] : []),
    ...(await leftByReset(repo)),
  ];
  const found = await Promise.all(names.map((name) => resolveCommit(git, name).catch(() => undefined)));
  const commits = found.filter((commit) => commit !== undefined);
  await prefetchTrees(repo, commits);
  const merged = withMerged ? await git.optional(['rev-parse', '--verify', '--quiet', 'AUTO_MERGE']) : undefined;
  return merged === undefined ? commits : [...commits, merged];
}
