// Gets all that a change needs from the network before the first file is touched.
import {
  downloadLfs,
  filesInAncestors,
  isLfsInstalled,
  isPointerOnDisk,
  lfsEntries,
  NO_LFS_FILTER,
  settingsFiles,
  SKIP_LFS,
} from '../git/lfs';
import { prefetchFiles } from '../git/objects';
import type { Git } from '../git/run';
import { SUBMODULE_MODE, type TreeEntry } from '../model/tree';
import { count, unique } from '../support/text';
import type { Change } from './change';

export interface Prefetched {
  /** Git, set up to write LFS files or pointers as the plan asks. */
  git: Git;
  /** Pointers on disk whose content is now local. */
  refills: TreeEntry[];
}

export async function prefetchChange(change: Change): Promise<Prefetched> {
  const { plan } = change;
  const { tree, session } = plan.revision;
  const { repo, warnings } = session;
  const { git } = repo;
  const dirty = new Set(change.survey.work.map((item) => item.path));
  const pointers =
    plan.lfs === 'refill'
      ? change.layout.entriesIn(tree).filter(({ path }) => !dirty.has(path) && isPointerOnDisk(repo, path))
      : [];
  const files = unique(change.written, pointers).filter((entry) => entry.mode !== SUBMODULE_MODE);
  if (change.written.length + files.length === 0) return { git, refills: [] };
  // Git reads these from the index when they are not on disk, and would fetch them one by one.
  const attributes = filesInAncestors('.gitattributes', tree, files);
  const ignoreFiles = plan.layout.isPlainCone ? [] : filesInAncestors('.gitignore', tree, change.written);
  await prefetchFiles(repo, [...files, ...attributes, ...ignoreFiles, ...settingsFiles(tree)]);

  const large = await lfsEntries(repo, attributes, files);
  if (large.length === 0) return { git, refills: [] };
  if (!(await isLfsInstalled(git))) {
    warnings.push(
      `git-lfs is not installed, so ${count(large.length, 'LFS file')} will be pointers. Install it, then run "monosparse sync --lfs".`,
    );
    return { git: git.with({ config: NO_LFS_FILTER }), refills: [] };
  }
  // With no filter configured, Git would write pointers without a word.
  const filter = repo.config.get('filter.lfs.process') ?? repo.config.get('filter.lfs.smudge');
  if (!filter) await git.bytes(['lfs', 'install', '--local', '--skip-repo']);
  const userSkips =
    /^(1|true)$/.test(process.env.GIT_LFS_SKIP_SMUDGE ?? '') ||
    repo.config.get('filter.lfs.process')?.includes('--skip');
  if (plan.lfs === 'skip' || (plan.lfs === 'download' && userSkips)) {
    return { git: git.with({ env: SKIP_LFS }), refills: [] };
  }
  await downloadLfs(repo, large, tree.entry('.lfsconfig'));
  const stored = new Set(large);
  const smudging = git.with({
    env: { GIT_LFS_SKIP_SMUDGE: undefined },
    config: userSkips ? ['filter.lfs.process=git-lfs filter-process'] : [],
  });
  return { git: smudging, refills: pointers.filter((entry) => stored.has(entry)) };
}
