// Has Git bring the index and the files in line with a change, in the quickest way that is safe for the local work.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { checkOutFiles, markInIndex, mergeTrees } from '../git/index-update';
import { indexInfo } from '../git/objects';
import { patternsFile, privatePath, type Repository } from '../git/repository';
import { gitFailure, joinRecords, type Git } from '../git/run';
import { stagedEntry, STAY_SPARSE, TRUST_SKIP_BITS, VERIFY_SKIP_BITS, type LocalWork } from '../git/status';
import { canSwitchFiles, switchFiles } from '../git/switch-files';
import { renderPatterns } from '../model/patterns';
import type { ChildResult } from '../support/child';
import { DiskProbe, remove, writeAtomically } from '../support/disk';
import { pathsOf } from '../support/paths';
import { usesSparseIndex, type Change } from './change';

const NEEDS_REFRESH = /not up ?to ?date|would be|already present/;
const INDEX_INFO = ['update-index', '-z', '--index-info'];

function leftFilesBehind(repo: Repository, { removed }: Change): boolean {
  const probe = new DiskProbe(repo.root);
  return removed.some((file) => probe.stats(file)?.isDirectory() === false);
}

/** Conflicts, hidden edits and work outside the cone need a full index to be kept safely. */
function canStaySparse({ before, layout, adopted, survey: { scan, work } }: Change): boolean {
  if (!before?.isPlainCone || !layout.isPlainCone || !scan?.collapsed || adopted.length > 0) return false;
  const isPlain = ({ path: file, kind, isHidden }: LocalWork): boolean =>
    kind === 'untracked' || (kind !== 'conflicted' && !isHidden && before.holds(file));
  return work.every(isPlain) && !scan.collapsed.some((folder) => before.hasFolder(folder));
}

/** Clears the skip bits of the files that enter. Git writes none of them, since a file blocks each top folder. */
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
 * Changes a sparse index without expanding it. read-tree can neither open nor collapse a folder, and the command that
 * can, `git sparse-checkout reapply`, deletes ignored files. So read-tree removes what leaves, and reapply runs in a
 * scratch folder, where it can only change the index. The caller writes the files that enter.
 *
 * If Git has doubts about a file, the caller has to go on with a full index, from the tree that this gives.
 */
async function changeSparseIndex(repo: Repository, base: Git, change: Change): Promise<'done' | Pick<Change, 'from'>> {
  const { patterns } = change;
  const { tree, commit } = change.plan.revision;
  const git = base.with({ config: STAY_SPARSE });
  const staying = patterns === undefined ? undefined : change.before?.sharedWith(change.layout);
  if (staying) writeAtomically(patternsFile(repo), renderPatterns(staying, tree));
  const result = await mergeTrees(git, change.from, commit);
  if (patterns !== undefined) writeAtomically(patternsFile(repo), patterns);
  const isDoubtful = NEEDS_REFRESH.test(result.stderr);
  if (result.exitCode !== 0 && !isDoubtful) throw gitFailure(['read-tree'], result);
  if (isDoubtful || leftFilesBehind(repo, change)) return { from: result.exitCode === 0 ? commit : change.from };
  if (staying) await reapplyToIndex(repo, git, change);
  return 'done';
}

/** Applies the patterns and the new commit in one pass, keeping staged, dirty and ignored files. */
async function changeFullIndex(repo: Repository, base: Git, change: Change, mayTrustIndex: boolean): Promise<void> {
  const { plan, from, layout, adopted, survey } = change;
  const to = plan.revision.commit;
  const cone = `core.sparseCheckoutCone=${layout.mode === 'cone'}`;
  const gitWith = (sparse: readonly string[]): Git =>
    base.with({ config: plan.keepsPatterns ? ['index.sparse=false'] : [...sparse, cone] });
  const git = gitWith(VERIFY_SKIP_BITS);
  // read-tree refuses an index with conflicts, so they are taken out for the moment. Their files are not touched.
  const hasConflicts = survey.work.some((item) => item.kind === 'conflicted');
  const conflicts = hasConflicts ? await git.records(['ls-files', '--unmerged', '-z']) : [];
  const entries = [...adopted, ...conflicts.map((record) => ({ ...stagedEntry(record), mode: '0' }))];
  if (entries.length > 0) await git.bytes(INDEX_INFO, { input: indexInfo(entries) });

  // Refreshing the index and looking behind its skip bits cost as much as the change, and are seldom needed. Without
  // them Git errs on the safe side: it refuses, or leaves files behind. Only then is it run again with both.
  let result: ChildResult | undefined;
  if (mayTrustIndex && adopted.length === 0) {
    const quick = gitWith(TRUST_SKIP_BITS);
    result = await (survey.scan && canSwitchFiles(repo) ? switchFiles(repo, quick, to) : mergeTrees(quick, from, to));
  }
  if (!result || NEEDS_REFRESH.test(result.stderr) || (result.exitCode === 0 && leftFilesBehind(repo, change))) {
    await git.attempt(['update-index', '-q', '--ignore-submodules', '--refresh']);
    result = await mergeTrees(git, result?.exitCode === 0 ? to : from, to);
  }
  if (result.exitCode !== 0) throw gitFailure(['read-tree'], result);
  if (conflicts.length > 0) await git.bytes(INDEX_INFO, { input: joinRecords(conflicts) });
}

/**
 * A first checkout of named files. Git would try each of thousands of patterns on each file to learn what we already
 * know, so the skip bits are set outright. With nothing on disk yet, there is nothing to merge or remove.
 */
async function populateWithFiles(base: Git, { plan, written }: Change): Promise<void> {
  const paths = new Set(pathsOf(written));
  const skipped = plan.revision.tree.paths().filter((file) => !paths.has(file));
  const git = base.with({ config: TRUST_SKIP_BITS });
  await git.bytes(['read-tree', '--no-recurse-submodules', plan.revision.commit]);
  await markInIndex(git, '--skip-worktree', skipped);
  await checkOutFiles(git, [...paths], true);
}

/** Returns true if the index has stayed sparse. */
export async function moveFiles(repo: Repository, change: Change, git: Git): Promise<boolean> {
  const { from, layout, adopted } = change;
  const { work, scan, unmarked } = change.survey;
  if (unmarked.length > 0) await markInIndex(git, '--skip-worktree', unmarked);
  if (from === undefined && layout.mode === 'files' && adopted.length === 0) {
    await populateWithFiles(git, change);
  } else if (usesSparseIndex(change) && canStaySparse(change)) {
    const outcome = await changeSparseIndex(repo, git, change);
    if (outcome === 'done') return true;
    await changeFullIndex(repo, git, { ...change, from: outcome.from }, false);
  } else {
    const showsAllEdits =
      repo.config.flag('core.sparseCheckout') === true &&
      work.every((item) => !item.isHidden && (scan !== undefined || item.kind !== 'staged'));
    await changeFullIndex(repo, git, change, from === undefined || showsAllEdits);
  }
  return false;
}
