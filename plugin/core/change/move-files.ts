// A change on a sparse index, without expanding it. read-tree can neither open nor collapse a folder, and the command
// that can, `git sparse-checkout reapply`, deletes ignored files. So read-tree takes away what leaves, and reapply is
// aimed at a scratch folder, where it can only change the index.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { markInIndex, mergeTrees, NEEDS_REFRESH, populateWithFiles, updateTree } from '../git/index-update';
import { patternsFile, privatePath, type Repository } from '../git/repository';
import { gitFailure, type Git } from '../git/run';
import { STAY_SPARSE, type LocalWork } from '../git/status';
import { canSwitchFiles, switchFiles } from '../git/switch-files';
import { renderPatterns } from '../model/patterns';
import type { ChildResult } from '../support/child';
import { DiskProbe, remove, writeAtomically } from '../support/disk';
import { usesSparseIndex, type Change } from './change';

/** Conflicts, hidden edits and work outside the cone need a full index to be kept safely. */
export function canStaySparse({ before, layout, adopted, survey: { glance, work } }: Change): boolean {
  if (!before?.isPlainCone || !layout.isPlainCone || !glance?.collapsed || adopted.length > 0) return false;
  const isPlain = ({ path: file, kind, isHidden }: LocalWork): boolean =>
    kind === 'untracked' || (kind !== 'conflicted' && !isHidden && before.holds(file));
  return work.every(isPlain) && !glance.collapsed.some((folder) => before.hasFolder(folder));
}

/** Clears the skip bits of what enters, and writes none of it: a file stands where each of the top folders would go. */
async function reapplyToIndex(repo: Repository, git: Git, { written }: Change): Promise<void> {
  const scratch = privatePath(repo, 'no-worktree');
  remove(scratch);
  fs.mkdirSync(scratch);
  try {
    for (const top of new Set(written.map((entry) => entry.path.replace(/\/.*/s, '')))) {
      fs.writeFileSync(path.join(scratch, top), '');
    }
    await git.with({ cwd: scratch }).bytes(['sparse-checkout', 'reapply'], {
      config: ['core.fsmonitor=false', `core.hooksPath=${path.join(scratch, '.git')}`],
      env: { GIT_DIR: repo.gitDir, GIT_WORK_TREE: scratch },
    });
  } finally {
    remove(scratch);
  }
}

/**
 * The caller writes the files that enter. If this is not done, Git had doubts about a file, and the caller has to go on
 * with a full index, from the tree that this gives.
 */
export async function changeSparseIndex(
  repo: Repository,
  base: Git,
  change: Change,
  leftAnyBehind: () => boolean,
): Promise<{ isDone: boolean; from: string | undefined }> {
  const { patterns } = change;
  const { tree, commit } = change.plan.revision;
  const git = base.with({ config: STAY_SPARSE });
  const staying = patterns === undefined ? undefined : change.before?.sharedWith(change.layout);
  if (staying) writeAtomically(patternsFile(repo), renderPatterns(staying, tree));
  const result = await mergeTrees(git, change.from, commit);
  if (patterns !== undefined) writeAtomically(patternsFile(repo), patterns);
  const isDoubtful = NEEDS_REFRESH.test(result.stderr);
  if (result.exitCode !== 0 && !isDoubtful) throw gitFailure(['read-tree'], result);
  const isDone = !isDoubtful && !leftAnyBehind();
  if (isDone && staying) await reapplyToIndex(repo, git, change);
  return { isDone, from: result.exitCode === 0 ? commit : change.from };
}

/** Says whether it left the index sparse. */
export async function moveFiles(repo: Repository, change: Change, git: Git): Promise<boolean> {
  const { commit, tree } = change.plan.revision;
  const { from, layout, adopted, written, removed } = change;
  const { work, glance, unmarked } = change.survey;
  if (unmarked.length > 0) await markInIndex(git, '--skip-worktree', unmarked);
  if (from === undefined && layout.mode === 'files' && adopted.length === 0) {
    const paths = new Set(written.map((entry) => entry.path));
    await populateWithFiles(
      git,
      commit,
      [...paths],
      tree.paths().filter((file) => !paths.has(file)),
    );
    return false;
  }
  const probe = new DiskProbe(repo.root);
  const leftAnyBehind = (): boolean => removed.some((file) => probe.stats(file)?.isDirectory() === false);
  const sparse =
    usesSparseIndex(change) && canStaySparse(change)
      ? await changeSparseIndex(repo, git, change, leftAnyBehind)
      : undefined;
  if (sparse?.isDone) return true;
  const showsAllEdits =
    repo.config.flag('core.sparseCheckout') === true &&
    work.every((item) => !item.isHidden && (glance !== undefined || item.kind !== 'staged'));
  const hurry = (trusting: Git): Promise<ChildResult> =>
    glance && canSwitchFiles(repo) ? switchFiles(repo, trusting, commit) : mergeTrees(trusting, from, commit);
  await updateTree(git, {
    from: sparse?.from ?? from,
    to: commit,
    mode: change.plan.keepsPatterns ? undefined : layout.mode,
    adopted,
    hasConflicts: work.some((item) => item.kind === 'conflicted'),
    hurry: !sparse && (from === undefined || showsAllEdits) ? hurry : undefined,
    leftAnyBehind,
  });
  return false;
}
