// The check at commit time: does the commit differ from a full clone's because files were absent?
import { listLayout } from '../change/apply';
import { Absence } from '../commit/absence';
import { judgeFiles } from '../commit/file-rules';
import { lostNames, type Edit } from '../commit/lost-names';
import * as say from '../commit/messages';
import { stagedCommit } from '../commit/staged';
import type { TreeChange } from '../git/diffs';
import { prefetch, readBlobs, sameOnDisk } from '../git/objects';
import { headCommit, type Repository } from '../git/repository';
import { orWarn, type Session } from '../git/session';
import { isMerging } from '../git/staged-sources';
import { surveyWorktree } from '../git/status';
import { readTree } from '../git/trees';
import { readProjectRoots, writeLayoutList, type ProjectRoots } from '../hooks/layout-list';
import type { Layout } from '../model/layout';
import { withoutLoan, type Selection } from '../model/selection';
import { planFor } from '../plan/plan-for';
import { workOutPlanSoFar } from '../plan/work-out';
import { openRevision } from '../revision/open';
import { revisionOf } from '../revision/revision';
import { DiskProbe } from '../support/disk';
import { parentOf } from '../support/paths';
import { widenForWork } from './follow-git';

/** The projects as the last change knew them. By now the commit may have taken one out of the workspace. */
async function projectRoots(session: Session, selection: Selection, layout: Layout): Promise<ProjectRoots> {
  const { repo } = session;
  const revision = await openRevision(session);
  const roots = readProjectRoots(repo);
  if (roots) writeLayoutList(repo, layout, revision.tree, roots);
  else listLayout(await planFor(selection, revision), layout);
  return readProjectRoots(repo) ?? new Map();
}

async function editsOf(repo: Repository, changes: readonly TreeChange[]): Promise<Edit[]> {
  const files = changes.filter(({ status, oids }) => status !== 'D' && oids.length > 0);
  const oids = files.flatMap((file) => file.oids);
  await prefetch(repo, oids);
  const blobs = (await readBlobs(repo.git, oids)).map((blob) =>
    blob.subarray(0, 8000).includes(0) ? '' : String(blob),
  );
  let next = 0;
  return files.map(({ path, oids: { length } }) => ({
    path,
    before: length === 2 ? (blobs[next++] ?? '') : '',
    after: blobs[next++] ?? '',
  }));
}

/** A name counts as lost only against every tree that the commit is made from. */
async function droppedNames(
  { repo }: Session,
  selection: Selection,
  absence: Absence,
  changes: readonly TreeChange[][],
): Promise<Map<string, string[]>> {
  const [own = new Map<string, string[]>(), ...others] = await Promise.all(
    changes.map(async (diff) => lostNames(absence, await editsOf(repo, diff))),
  );
  if (own.size === 0) return own;
  // What the selection held at HEAD has left because of this very commit, as a dependency that it drops.
  const head = revisionOf(
    { repo, warnings: [], runsNoTools: true },
    headCommit(repo),
    await readTree(repo, headCommit(repo)),
  );
  const plan = await workOutPlanSoFar(withoutLoan(selection), head).catch(() => undefined);
  const has = (layout: Layout | undefined, path: string): boolean =>
    (absence.tree.isFile(path) ? layout?.holds(path) : layout?.holdsWhole(path)) ?? false;
  const hasLeft = (path: string): boolean =>
    (has(plan?.layout, path) && !has(absence.layout, path)) ||
    (plan?.held.some(({ root }) => root === absence.absentProjectOf(path)) ?? false);
  const isLost = (file: string, path: string): boolean =>
    !hasLeft(path) && others.every((other) => other.get(file)?.includes(path));
  return new Map(
    [...own]
      .map(([file, paths]): [string, string[]] => [file, paths.filter((path) => isLost(file, path))])
      .filter(([, paths]) => paths.length > 0),
  );
}

/** Brings such work into the checkout, so that the next commit is not stopped for it. */
async function workLeftOut(session: Session, selection: Selection, { layout, tree }: Absence): Promise<string[]> {
  const { repo, warnings } = session;
  const { work } = await surveyWorktree(repo);
  const probe = new DiskProbe(repo.root);
  const onDisk = work.filter(({ path, isSubmodule }) => !isSubmodule && !layout.holds(path) && probe.stats(path));
  const staged = await sameOnDisk(
    repo,
    onDisk.flatMap((item) => item.staged ?? []),
  );
  const outside = onDisk.filter(({ path }) => !staged.has(path));
  if (outside.length === 0) return [];
  let isWidened = false;
  await orWarn(warnings, 'The checkout could not be widened', async () => {
    await widenForWork(session, selection);
    isWidened = true;
  });
  // A new folder at the root is mostly somebody's notes or an editor's settings.
  const isAside = (path: string): boolean => parentOf(path) !== '' && !tree.isFolder(path.replace(/\/.*/s, ''));
  const files = outside.map(({ path }) => path);
  if (!files.every(isAside)) return [say.leftOut(files, isWidened)];
  warnings.push(say.newFolders(files));
  return [];
}

/** Gives the reasons to stop the commit, and leaves its warnings in the session. */
export async function checkCommit(
  session: Session,
  selection: Selection,
  index: string | undefined,
): Promise<string[]> {
  const { repo, warnings } = session;
  const { layout } = repo;
  if (!layout || !repo.head.commit) return [];
  const roots = await projectRoots(session, selection, layout);
  if (layout.mode === 'full') return [];
  const { tree, changes } = await stagedCommit(repo, index);
  const absence = new Absence(layout, tree, roots);
  const { halfRemoved, unseen, skeleton } = judgeFiles(absence, changes[0] ?? []);
  const lost = await droppedNames(session, selection, absence, changes);
  const reasons = [
    ...(halfRemoved.length > 0 ? [say.halfRemoved(absence, halfRemoved)] : []),
    ...(unseen.length > 0 ? [say.unseenDeletions(unseen)] : []),
    ...(lost.size > 0 ? [say.droppedLines(lost)] : []),
  ];
  // Git stages a merge by itself, and the edits to a skeleton there resolve its conflicts.
  if (isMerging(repo)) return reasons;
  if (skeleton.length > 0) warnings.push(say.skeletonEdits(skeleton));
  return [...reasons, ...(await workLeftOut(session, selection, absence))];
}
