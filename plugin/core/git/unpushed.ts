// What a git directory holds that no remote has, beyond its branches: tags, notes, any ref, and its submodules'.
import * as path from 'node:path';
import { listSetAside } from '../rescue/places';
import { pathInside, repositoriesUnder } from '../support/disk';
import { count, inlineList } from '../support/text';
import { unpushedCommits } from './refs';
import { BRANCHES, type Repository } from './repository';
import { splitRecords, type Git } from './run';
import { linkedWorktrees } from './worktrees';

/** The refs that a fetch makes, our own, those of GitLab's runner, and the stash, which is counted apart. */
const COPIES = /^refs\/(remotes\/|prefetch\/|monosparse\/|pipelines\/|stash$)/;

/** Each ref that a remote has, as "OID\tNAME". Undefined if one of them cannot be reached. */
async function remoteRefs(git: Git): Promise<Set<string> | undefined> {
  const listed: string[] = [];
  for (const remote of await git.lines(['remote'])) {
    const { exitCode, stdout } = await git.attempt(['ls-remote', '--refs', '--', remote], { isRemote: true });
    if (exitCode !== 0) return undefined;
    listed.push(...splitRecords(stdout, '\n'));
  }
  return new Set(listed);
}

/** Git keeps no record of which tags came from a remote, so the remotes are asked. */
async function unpushedRefs(git: Git, fetched?: string): Promise<string[]> {
  const nameIn = (line: string): string => line.slice(line.indexOf('\t') + 1);
  const isOwn = (name: string): boolean => !COPIES.test(name) && !name.startsWith(BRANCHES) && name !== fetched;
  const lines = await git.lines(['for-each-ref', '--format=%(objectname)%09%(refname)']);
  const refs = lines.filter((line) => isOwn(nameIn(line)));
  const remote = refs.length > 0 ? await remoteRefs(git) : undefined;
  const unknown = refs.filter((line) => !remote?.has(line)).map(nameIn);
  if (unknown.length === 0) return [];
  return [`${inlineList(unknown)}, which ${remote ? 'no remote has' : 'a remote could not be asked about'}`];
}

/** The git directories of submodules stay when those leave the disk. */
function submoduleDirs(gitDir: string): string[] {
  const owners = [gitDir, ...linkedWorktrees({ commonDir: gitDir }).map((worktree) => worktree.gitDir)];
  const direct = owners.flatMap((owner) => repositoriesUnder(path.join(owner, 'modules')));
  return [...direct, ...direct.flatMap(submoduleDirs)];
}

/**
 * In words, what `unsavedWork` does not look at, since it is safe for as long as the git directory stays.
 * `fetched` is a ref that is known to be the remote's.
 */
export async function unpushedInGitDir(repo: Repository, fetched?: string): Promise<string[]> {
  const found = [
    ...(await unpushedRefs(repo.git, fetched)),
    ...listSetAside(repo).map((file) => `${file}, which was set aside`),
  ];
  const heads = linkedWorktrees(repo).map(({ gitDir }) => `worktrees/${path.basename(gitDir)}/HEAD`);
  const detached = heads.length === 0 ? 0 : await unpushedCommits(repo.git, heads, ['--branches']);
  if (detached > 0) found.push(`${count(detached, 'commit')} that only another worktree holds`);
  for (const gitDir of submoduleDirs(repo.commonDir)) {
    // The worktree that its config names may be gone.
    const git = repo.git.with({ env: { GIT_DIR: gitDir, GIT_WORK_TREE: gitDir } });
    const commits = await unpushedCommits(git, ['HEAD', '--branches', 'refs/stash']);
    const inner = [...(commits > 0 ? [count(commits, 'unpushed commit')] : []), ...(await unpushedRefs(git))];
    found.push(...inner.map((item) => `${pathInside(repo.commonDir, gitDir)}: ${item}`));
  }
  return found;
}
