import { filesInAncestors, isPointerOnDisk, lfsEntries } from '../../core/git/lfs';
import { prefetchFiles } from '../../core/git/objects';
import { isSubmodulePopulated } from '../../core/git/submodules';
import { Layout } from '../../core/model/layout';
import { withoutLoan } from '../../core/model/selection';
import { SUBMODULE_MODE, SYMLINK_MODE, type TreeEntry } from '../../core/model/tree';
import { trackedLinks } from '../../core/needs/symlinks';
import { workOutPlan } from '../../core/plan/work-out';
import { DiskProbe } from '../../core/support/disk';
import { withWorkspace } from '../../core/workspace/open-workspace';
import type { Workspace } from '../../core/workspace/tool';
import type { CommonOptions, Outcome } from '../../core/worktree/enter';
import { readSelection } from '../../core/worktree/state';

export interface VerifyResult extends Outcome {
  ok: boolean;
  /** The number of planned files. */
  checked: number;
  missing: string[];
  /** LFS files that hold a pointer in place of their content. */
  pointers: string[];
  /** Links that lead to a tracked path which is not checked out. */
  dangling: string[];
}

export async function lfsPointers({ repo, revision }: Workspace, entries: readonly TreeEntry[]): Promise<string[]> {
  const candidates = entries.filter((entry) => isPointerOnDisk(repo, entry.path));
  const attributes = filesInAncestors('.gitattributes', revision.tree, candidates);
  await prefetchFiles(repo, attributes);
  return (await lfsEntries(repo, attributes, candidates)).map((entry) => entry.path);
}

/** Checks that each planned file is on disk, and is no LFS pointer or link to something absent. */
export function verify(options: CommonOptions = {}): Promise<VerifyResult> {
  return withWorkspace(options, async (workspace) => {
    const { repo, revision } = workspace;
    const selection = readSelection(workspace);
    const plan = selection && (await workOutPlan(withoutLoan(selection), revision));
    const layout = plan?.layout ?? repo.layout ?? Layout.FULL;
    const entries = layout.entriesIn(revision.tree);
    const probe = new DiskProbe(repo.root);
    const isThere = ({ path, mode }: TreeEntry): boolean =>
      mode === SUBMODULE_MODE
        ? !selection || !layout.holdsWhole(path) || isSubmodulePopulated(repo, path)
        : probe.stats(path)?.isDirectory() === false;
    const missing = entries.filter((entry) => !isThere(entry)).map((entry) => entry.path);
    const pointers = await lfsPointers(workspace, entries);
    const symlinks = entries.filter((entry) => entry.mode === SYMLINK_MODE);
    const isAbsent = (target: string): boolean =>
      !probe.stats(target) && !(revision.tree.entry(target) ? layout.holds(target) : layout.hasFolder(target));
    const links = await trackedLinks(revision, symlinks);
    const dangling = links.filter(({ target }) => isAbsent(target)).map((link) => link.path);
    const ok = missing.length + pointers.length + dangling.length === 0;
    const warnings = [...workspace.warnings, ...(plan?.warnings ?? [])];
    return { ok, checked: entries.length, missing, pointers, dangling, warnings };
  });
}
