// A submodule is a worktree of its own, with a plan and a change that follow from the outer ones.
import { locateCommit } from '../git/history';
import { isPopulated, withIgnoreCase, type Repository } from '../git/repository';
import { orWarn, type Session } from '../git/session';
import { isSubmodulePopulated, openSubmodule } from '../git/submodules';
import { readTree } from '../git/trees';
import { Layout } from '../model/layout';
import type { TreeEntry } from '../model/tree';
import { planOfLayout, type Plan } from '../plan/plan';
import { revisionOf, type Revision } from '../revision/revision';
import { findFolders } from '../revision/written-paths';
import { MonosparseError } from '../support/errors';
import { readSelection } from '../worktree/state';
import { openWorktree } from '../worktree/worktree';
import { withLock } from '../worktree/worktree-lock';
import { touchesFiles, type Change } from './change';
import { diff } from './diff';
import { refuseIfBlocked } from './refusals';

/** The submodules that a change's layout takes: those that are on disk, and those that are to be cloned. */
export function submodulesOf({ plan, layout }: Change): Record<'staying' | 'entering', TreeEntry[]> {
  const { tree, session } = plan.revision;
  const taken = tree.submodules().filter((entry) => layout.holdsWhole(entry.path));
  const staying = taken.filter((entry) => isSubmodulePopulated(session.repo, entry.path));
  return { staying, entering: plan.initSubmodules ? taken.filter((entry) => !staying.includes(entry)) : [] };
}

/** A submodule follows the recorded commit only if it was at the one recorded before. */
async function commitFor({ session, cameFrom }: Revision, inner: Repository, entry: TreeEntry): Promise<string> {
  const { commit } = inner.head;
  if (commit === entry.oid) return commit;
  const recorded =
    cameFrom && (await session.repo.git.optional(['rev-parse', '--verify', '--quiet', `${cameFrom}:${entry.path}`]));
  return commit && isPopulated(inner) && commit !== recorded ? commit : (await locateCommit(inner, entry.oid)).commit;
}

/** The change of one submodule that follows from the outer plan. Undefined where there can be nothing to do. */
async function submoduleChange(outer: Plan, entry: TreeEntry, session: Session): Promise<Change | undefined> {
  const { repo, warnings } = session;
  const { lfs, initSubmodules } = outer;
  const folders = outer.narrowed.get(entry.path);
  // A selection made inside the submodule stands, unless the outer plan narrows it.
  const selection = readSelection(session);
  const current = repo.layout;
  const keepsPatterns =
    !folders && (selection !== undefined || outer.keepsPatterns === true || current?.mode !== 'cone');
  const commit = await commitFor(outer.revision, repo, entry);
  const moves = commit !== repo.head.commit || !isPopulated(repo);
  if (keepsPatterns && !moves && lfs !== 'refill' && !repo.config.subsections('submodule', 'url').length) {
    return undefined;
  }
  const cameFrom = moves ? repo.head.commit : undefined;
  const revision = { ...revisionOf(session, commit, await readTree(repo, commit)), cameFrom };
  const whole = folders && findFolders(folders, `submodules: ${entry.path}`, { revision, bases: [''], warnings });
  const narrow = whole && !whole.includes('') ? withIgnoreCase(repo, new Layout('cone', { whole })) : undefined;
  const layout = narrow ?? (keepsPatterns ? current : undefined) ?? Layout.FULL;
  const plan = { ...planOfLayout(revision, layout, selection), keepsPatterns, lfs, initSubmodules };
  return diff(openWorktree(session), plan, moves ? { move: { from: repo.head, to: { commit } } } : undefined);
}

/** Hands a submodule's change to `use`, under the submodule's own lock. Gives its answer, or false with nothing to do. */
export async function inSubmodule(
  { plan }: Change,
  entry: TreeEntry,
  warnings: string[],
  use: (inner: Change) => Promise<boolean>,
): Promise<boolean> {
  const { repo, command = '' } = plan.revision.session;
  return withLock({ repo: await openSubmodule(repo, entry.path), warnings }, command, async (session) => {
    try {
      const inner = await submoduleChange(plan, entry, session);
      return inner !== undefined && (await use(inner));
    } catch (error) {
      if (!(error instanceof MonosparseError)) throw error;
      const paths = error.paths.map((path) => `${entry.path}/${path}`);
      throw new MonosparseError(error.exitCode, `In the submodule ${entry.path}: ${error.message}`, error.hint, paths);
    }
  });
}

/** Whether applying the change would alter anything, in a submodule too. */
export async function changesAnything(change: Change): Promise<boolean> {
  const { warnings } = change.plan.revision.session;
  const { staying, entering } = submodulesOf(change);
  let changes =
    touchesFiles(change) || change.target !== undefined || entering.length + change.leavingSubmodules.length > 0;
  for (const entry of staying) {
    await orWarn(warnings, `${entry.path} is left as it is`, async () => {
      changes ||= await inSubmodule(change, entry, [], (inner) => (refuseIfBlocked(inner), changesAnything(inner)));
    });
  }
  return changes;
}
