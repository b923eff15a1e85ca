import { fetchFileHistory } from '../../core/git/file-history';
import { promisorRemotes } from '../../core/git/objects';
import { isShallow } from '../../core/git/remotes';
import type { Repository } from '../../core/git/repository';
import { presentFiles } from '../../core/git/status';
import { Layout } from '../../core/model/layout';
import { badInput } from '../../core/support/errors';
import { enterReadOnly, withGit, type CommonOptions, type Outcome } from '../../core/worktree/enter';

export interface BackfillOptions extends CommonOptions {
  /** Only the commits after this date, in any form that Git reads. */
  since?: string;
}

export interface BackfillResult extends Outcome {
  /** The commits that were gone through. */
  commits: number;
  /** The file versions that were fetched. */
  objects: number;
}

/** A date that comes out as now is refused, since Git reads any text that it does not understand that way. */
async function sinceFlag({ git }: Repository, since: string): Promise<string> {
  const flag = await git.text(['rev-parse', `--since=${since}`]);
  if (Math.abs(Number(flag.split('=')[1]) - Date.now() / 1000) > 5) return flag;
  throw badInput(
    `--since "${since}" is no date in the past that Git can read.`,
    'Write it as 2024-01-31, or as "6 months ago".',
  );
}

/** Fetches the history of the files on disk, so that `git blame` and `git log -p` on them need no network. */
export function backfill(options: BackfillOptions = {}): Promise<BackfillResult> {
  return withGit(options, async (git) => {
    const { repo, warnings } = await enterReadOnly(git);
    const limits = options.since === undefined ? [] : [await sinceFlag(repo, options.since)];
    if (isShallow(repo)) warnings.push('This clone is shallow. For older commits, run "git fetch --unshallow" first.');
    if (promisorRemotes(repo).length === 0) return { commits: 0, objects: 0, warnings };
    const layout = repo.layout ?? new Layout('files', { files: await presentFiles(repo) });
    return { ...(await fetchFileHistory(repo, (file) => layout.holds(file), limits)), warnings };
  });
}
