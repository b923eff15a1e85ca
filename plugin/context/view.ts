// One revision, with its workspace and profiles: everything a plan is made from.
import * as path from 'node:path';
import type { Session } from '../change/session';
import { emptyTree } from '../git/objects';
import { isPopulated } from '../git/repository';
import { commitRevision, workingRevision } from '../git/revision';
import { LITERAL } from '../git/run';
import { readTree } from '../git/trees';
import { isReadable, JAVASCRIPT } from '../needs/parse';
import { LARGE_FOLDER } from '../needs/trace';
import type { Layout } from '../planning/layout';
import type { FileTree, TreeEntry } from '../planning/tree';
import { ProfileCatalog } from '../profiles/catalog';
import { readDrafts } from '../profiles/drafts';
import type { ListScope } from '../profiles/file-lists';
import { childOf, parentOf } from '../support/paths';
import { loadWorkspace, planningFiles } from '../workspaces/load';
import { locateWorkspace } from '../workspaces/locate';
import type { Site } from '../workspaces/tool';
import type { Workspace } from '../workspaces/workspace';

export interface View extends Site {
  catalog: ProfileCatalog;
  scope: ListScope;
  /** Loaded on first use. A selection of files alone never needs it. */
  workspace: () => Promise<Workspace>;
  /** Says what the plan holds so far, so that its files can share a round trip with those that are read next. */
  expect: (layout: () => Layout) => void;
}

export interface ViewOptions {
  /** The default is HEAD, and there uncommitted edits count. */
  commit?: string;
  /** The default is true. */
  mayRunTools?: boolean;
  /** What will probably be checked out, so that its files can share a round trip with the manifests. */
  expected?: Layout;
  /** Lists of files that will be read, for the same reason. */
  lists?: readonly string[];
  /** Whether the plan will be checked out, so that fetching its files early costs nothing. */
  willCheckOut?: boolean;
  /** Stands in for the commit's files, as the index does during a merge. */
  tree?: FileTree;
}

/** A script mostly loads those around it, so taking them at once saves a round trip for each step of a chain. */
function neighboursOf(tree: FileTree, wanted: readonly TreeEntry[]): TreeEntry[] {
  const folders = new Set(
    wanted.filter(({ path: file }) => JAVASCRIPT.test(file)).map((entry) => parentOf(entry.path)),
  );
  const around = [...folders].filter(
    (folder) =>
      folder !== '' && !tree.isFile(childOf(folder, 'package.json')) && !tree.isFile(childOf(folder, 'project.json')),
  );
  return around
    .flatMap((folder) => (tree.countUnder(folder) <= LARGE_FOLDER ? tree.entriesUnder(folder) : []))
    .filter((entry) => isReadable(entry.path));
}

export async function openView(session: Session, options: ViewOptions = {}): Promise<View> {
  const { repo, warnings } = session;
  const { mayRunTools = true } = options;
  let expected = (): Layout | undefined => options.expected;
  // A repository can be set up before its first commit.
  const isUnborn = (options.commit ?? repo.head.commit) === undefined;
  const commit = options.commit ?? repo.head.commit ?? (await emptyTree(repo.git));
  const tree = options.tree ?? (await readTree(repo, commit));
  const committed = commitRevision(repo, commit, tree, (wanted) => ({
    read: [
      ...planningFiles(tree.aside()),
      ...neighboursOf(tree.aside(), wanted),
      ...(options.lists ?? []).flatMap((file) => tree.aside().entry(file) ?? []),
    ],
    checkedOut: expected()?.entriesIn(tree.aside()) ?? [],
  }));
  const revision =
    isUnborn || (commit === repo.head.commit && isPopulated(repo)) ? workingRevision(repo, committed) : committed;
  const place = await locateWorkspace(revision);
  const untrackedFile = async (file: string): Promise<string | undefined> =>
    (await repo.git.text(['ls-files', '--', file], LITERAL)) === '' ? path.join(repo.root, file) : undefined;
  let workspace: Promise<Workspace> | undefined;
  return {
    repo,
    warnings,
    revision,
    place,
    expect: (layout) => void (options.willCheckOut && (expected = layout)),
    catalog: new ProfileCatalog(revision, place.homes, readDrafts(repo)),
    scope: { revision, bases: place.homes, warnings, untrackedFile },
    workspace: () => (workspace ??= loadWorkspace({ repo, revision, place, warnings }, { mayRunTools })),
  };
}
