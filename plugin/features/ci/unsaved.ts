// What a job's clone holds that no remote has, and that would go if the clone were replaced by a stub.
import { JOB_SETTING } from '../../core/git/own-settings';
import { resolveCommit, unpushedCommits } from '../../core/git/refs';
import type { Repository } from '../../core/git/repository';
import { localWork } from '../../core/git/status';
import { holdsIgnoredFiles, openSubmodule, populatedSubmodules, unsavedWork } from '../../core/git/submodules';
import { unpushedInGitDir } from '../../core/git/unpushed';
import { count } from '../../core/support/text';

/** In words. The files of the worktree itself stay in any case. */
export async function unsavedInJob(repo: Repository, jobRef: string | undefined): Promise<string[]> {
  const fetched = repo.config.get(JOB_SETTING)?.split(' ').slice(0, 1);
  // A job for a tag has fetched that tag, and this step may have no token to ask the remote with.
  const isAsFetched = jobRef !== undefined && (await resolveCommit(repo.git, jobRef)) === fetched?.[0];
  const commits = await unpushedCommits(repo.git, ['HEAD', '--branches', 'refs/stash'], fetched);
  // A stub has the index's version of each file on disk, and of no other.
  const staged = (await localWork(repo.git)).filter(({ kind, path }) => kind === 'staged' && !repo.layout?.holds(path));
  const found = [
    ...(commits > 0 ? [count(commits, 'unpushed commit')] : []),
    ...staged.map(({ path }) => `${path} (staged)`),
    ...(await unpushedInGitDir(repo, isAsFetched ? jobRef : undefined)),
  ];
  for (const submodule of await populatedSubmodules(repo)) {
    const work = await unsavedWork(await openSubmodule(repo, submodule));
    if (await holdsIgnoredFiles(repo, submodule)) work.push('ignored files');
    found.push(...work.map((item) => `${submodule}: ${item}`));
  }
  return found;
}
