// The check at commit time: does the commit differ from a full clone's because files were absent?
import { listLayout } from '../../core/change/apply';
import { widenForWork } from '../../core/change/widen';
import type { TreeChange } from '../../core/git/diffs';
import { guardFiles, guardHome } from '../../core/git/guard-home';
import { sameOnDisk } from '../../core/git/objects';
import { headCommit, type Repository } from '../../core/git/repository';
import { orWarn, withoutTools, type Session } from '../../core/git/session';
import { isMerging } from '../../core/git/staged-sources';
import { surveyWorktree, type LocalWork } from '../../core/git/status';
import { readTree } from '../../core/git/trees';
import { readProjectRoots, writeLayoutList, type ProjectRoots } from '../../core/hooks/layout-list';
import type { Layout } from '../../core/model/layout';
import { withoutLoan, type Selection } from '../../core/model/selection';
import { planFor } from '../../core/plan/plan-for';
import { workOutPlanSoFar } from '../../core/plan/work-out';
import { objectIfValid } from '../../core/profiles/json';
import { hiddenFiles } from '../../core/rescue/hidden';
import { openRevision } from '../../core/revision/open-revision';
import { revisionOf } from '../../core/revision/revision';
import { DiskProbe, readBytes } from '../../core/support/disk';
import { textsIn } from '../../core/support/values';
import { Absence } from './absence';
import { forgetAdds, readAdds } from './adds';
import { noteBlindWrites, stillBlind } from './blind-writes';
import { judgeFiles } from './file-rules';
import type { Edit } from './lines';
import { lostNames } from './lost-names';
import * as say from './messages';
import { isReleaseEdit } from './releases';
import { editsOf, stagedCommit } from './staged';

const sayIfAny = (items: readonly string[], message: (items: readonly string[]) => string): string[] =>
  items.length > 0 ? [message(items)] : [];

interface Check {
  session: Session;
  selection: Selection;
  absence: Absence;
}

/** The projects as the last change knew them, since the commit may have taken one out of the workspace. */
async function projectRoots(session: Session, selection: Selection, layout: Layout): Promise<ProjectRoots> {
  const { repo } = session;
  const revision = await openRevision(session);
  const roots = readProjectRoots(repo);
  if (roots) writeLayoutList(repo, layout, revision.tree, roots);
  else listLayout(await planFor(selection, revision), layout);
  // An Nx project has a name of its own, beside its package's.
  const packageIn = (root: string): string[] =>
    textsIn(objectIfValid(root, readBytes(`${repo.root}/${root}/package.json`)).name);
  const listed = [...(readProjectRoots(repo) ?? [])];
  return new Map(listed.map(([root, { names, isHeld }]) => [root, { names: [...names, ...packageIn(root)], isHeld }]));
}

/** A name counts as lost only against every tree that the commit is made from. */
async function droppedNames({ session, selection, absence }: Check, edits: Edit[][]): Promise<Map<string, string[]>> {
  const { repo } = session;
  const [own = new Map<string, string[]>(), ...others] = edits.map((diff) => lostNames(absence, diff));
  if (own.size === 0) return own;
  // A path that the selection held at HEAD is absent because of this very commit, as when it drops a dependency.
  const commit = headCommit(repo);
  const head = revisionOf(withoutTools({ repo, warnings: [] }), commit, await readTree(repo, commit));
  const plan = await workOutPlanSoFar(withoutLoan(selection), head).catch(() => undefined);
  const has = (layout: Layout | undefined, path: string): boolean =>
    (absence.tree.isFile(path) ? layout?.holds(path) : layout?.holdsWhole(path)) ?? false;
  const hasLeft = (path: string): boolean =>
    (has(plan?.layout, path) && !has(absence.layout, path)) ||
    (plan?.held.some(({ root }) => root === absence.absentProjectOf(path)) ?? false);
  const isLost = (file: string, path: string): boolean =>
    !hasLeft(path) && others.every((other) => other.get(file)?.includes(path));
  const lost = [...own].map(([file, paths]) => [file, paths.filter((path) => isLost(file, path))] as const);
  return new Map(lost.filter(([, paths]) => paths.length > 0));
}

/** The files outside the checkout that are not staged as they are on disk. */
async function workOutside(repo: Repository, layout: Layout, work: readonly LocalWork[]): Promise<string[]> {
  const probe = new DiskProbe(repo.root);
  const onDisk = work.filter(({ path, isSubmodule }) => !isSubmodule && !layout.holds(path) && probe.stats(path));
  const entries = onDisk.flatMap((item) => item.staged ?? []);
  const staged = await sameOnDisk(repo, entries);
  return onDisk.map(({ path }) => path).filter((path) => !staged.has(path));
}

/** Also brings the work outside the checkout into it, so that the next commit is not stopped again. */
async function workLeftOut({ session, selection, absence }: Check, outside: readonly string[]): Promise<string[]> {
  const { repo, warnings } = session;
  let isWidened = false;
  await orWarn(warnings, 'The checkout could not be widened', async () => {
    await widenForWork(session, selection);
    isWidened = true;
  });
  // A new file that nobody has tried to add is left out of a full clone's commit too.
  const wasAdded = readAdds(repo);
  const files = outside.filter((path) => absence.tree.isFile(path) || wasAdded(path));
  return sayIfAny(files, (some) => say.leftOut(some, isWidened));
}

/** What the commit does because files are absent now. */
async function damageOfAbsence(check: Check, changes: readonly TreeChange[][]): Promise<string[]> {
  const { session, absence } = check;
  const { repo } = session;
  const { halfRemoved, unseen, skeleton } = judgeFiles(absence, changes[0] ?? []);
  const edits = await Promise.all(changes.map((diff) => editsOf(repo, diff)));
  const lost = await droppedNames(check, edits);
  // The edits to a skeleton in a merge resolve its conflicts.
  const judged = new Set(isMerging(repo) ? [] : skeleton);
  const edited = (edits[0] ?? []).filter((edit) => judged.has(edit.path) && !isReleaseEdit(edit));
  const editedFiles = edited.map(({ path }) => path);
  return [
    ...sayIfAny(halfRemoved, (folders) => say.halfRemoved(absence, folders)),
    ...sayIfAny(unseen, say.unseenDeletions),
    ...(lost.size > 0 ? [say.droppedLines(lost)] : []),
    ...sayIfAny(editedFiles, (files) => say.skeletonEdits(absence, files)),
  ];
}

/** Gives the reasons to stop the commit, and leaves its warnings in the session. */
export async function checkCommit(
  session: Session,
  selection: Selection,
  index: string | undefined,
): Promise<string[]> {
  const { repo } = session;
  const { layout } = repo;
  if (!layout || !repo.head.commit) return [];
  const roots = await projectRoots(session, selection, layout);
  const { tree, changes } = await stagedCommit(repo, index);
  const [own = []] = changes;
  // Git stages a merge by itself.
  const { work } = layout.mode === 'full' || isMerging(repo) ? { work: [] } : await surveyWorktree(repo);
  await noteBlindWrites(repo, work);
  const hidden = new Set(hiddenFiles(repo));
  const check = { session, selection, absence: new Absence(layout, tree, roots) };
  const outside = await workOutside(repo, layout, work);
  const shown = own.flatMap(({ path, status }) => (status !== 'D' && hidden.has(path) ? path : []));
  const ofGuard = new Set(guardFiles(guardHome(repo)));
  const addedOfGuard = own.flatMap(({ path, status }) => (status === 'A' && ofGuard.has(path) ? path : []));
  const damage = [
    ...sayIfAny(addedOfGuard, say.guardsFiles),
    ...sayIfAny(await stillBlind(repo, own, outside), say.blindWrites),
    ...sayIfAny(shown, say.hiddenEditsMessage),
    ...(layout.mode === 'full' ? [] : await damageOfAbsence(check, changes)),
  ];
  // The checkout is not widened yet, since the damage would then no longer show, and a second try would pass.
  if (damage.length > 0) return damage;
  const leftOut = outside.length > 0 ? await workLeftOut(check, outside) : [];
  forgetAdds(repo);
  return leftOut;
}
