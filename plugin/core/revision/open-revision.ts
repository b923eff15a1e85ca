import * as path from 'node:path';
import { changesFromHead } from '../git/diffs';
import { emptyTree, prefetchTrees } from '../git/objects';
import type { HeadMove } from '../git/refs';
import { headCommit, isPopulated } from '../git/repository';
import type { Session } from '../git/session';
import { localWork } from '../git/status';
import { listFiles, readTree } from '../git/trees';
import { lstat } from '../support/disk';
import { pathsOf } from '../support/paths';
import { revisionOf, type Revision } from './revision';

/** A commit, by default HEAD's, with the local work laid over it. */
export async function openRevision(session: Session, given?: string): Promise<Revision> {
  const { repo } = session;
  const { head } = repo;
  // A repository can be set up before its first commit, and then all that is on disk is local work.
  const commit = given ?? head.commit ?? (await emptyTree(repo.git));
  const hasLocalWork = (given ?? head.commit) === undefined || isPopulated(repo);
  await prefetchTrees(repo, [commit]);
  const [changes, tree] = await Promise.all([
    given === undefined ? [] : changesFromHead(repo, commit),
    listFiles(repo, commit),
  ]);
  const overlay = { layout: repo.layout, changed: new Set(changes.map((change) => change.path)) };
  return {
    ...revisionOf(session, commit, tree, hasLocalWork ? overlay : undefined),
    cameFrom: commit === head.commit ? undefined : head.commit,
  };
}

/** The revision that a command will check out: the commit that HEAD moves to, or else HEAD's own. */
export async function revisionToCheckOut(session: Session, target?: { move: HeadMove }): Promise<Revision> {
  const revision = await openRevision(session, target?.move.to.commit ?? headCommit(session.repo));
  return { ...revision, fetchesAhead: true };
}

/** A commit that is only looked at. The local work counts only if it is HEAD's. */
export async function revisionToRead(session: Session, commit: string | undefined): Promise<Revision> {
  const { repo } = session;
  if (commit === undefined || commit === repo.head.commit) return openRevision(session);
  return revisionOf(session, commit, await readTree(repo, commit));
}

/** The revision with the tree that committing everything would give: new files count, and ignored ones do not. */
export async function asIfCommitted(revision: Revision): Promise<Revision> {
  const { repo } = revision.session;
  const work = revision.isWorkingTree ? await localWork(repo.git) : [];
  const paths = pathsOf(work.filter((item) => !item.isSubmodule));
  const isOnDisk = (file: string): boolean => lstat(path.join(repo.root, file))?.isDirectory() === false;
  const added = [...new Set(paths)].filter((file) => isOnDisk(file) && !revision.tree.entry(file));
  const removed = paths.filter((file) => !isOnDisk(file) && repo.layout?.holds(file));
  return added.length + removed.length === 0 ? revision : { ...revision, tree: revision.tree.amended(added, removed) };
}
