// One revision, with its workspace and profiles: everything a plan is made from.
import * as path from 'node:path';
import type { Session } from '../change/session';
import { emptyTree, readTree } from '../git/objects';
import { isPopulated } from '../git/repository';
import { commitRevision, workingRevision } from '../git/revision';
import { LITERAL } from '../git/run';
import type { Layout } from '../planning/layout';
import { ProfileCatalog } from '../profiles/catalog';
import type { ListScope } from '../profiles/file-lists';
import { loadWorkspace, planningFiles } from '../workspaces/load';
import { locateWorkspace } from '../workspaces/locate';
import type { Site } from '../workspaces/tool';
import type { Workspace } from '../workspaces/workspace';

export interface View extends Site {
  catalog: ProfileCatalog;
  scope: ListScope;
  /** Loaded on first use. A selection of files alone never needs it. */
  workspace: () => Promise<Workspace>;
}

export interface ViewOptions {
  /** The default is HEAD, and there uncommitted edits count. */
  commit?: string;
  /** The default is true. */
  mayRunTools?: boolean;
  /** What will probably be checked out, so that its files can share a round trip with the manifests. */
  expected?: Layout;
}

export async function openView(session: Session, options: ViewOptions = {}): Promise<View> {
  const { repo, warnings } = session;
  const { mayRunTools = true, expected } = options;
  // A repository can be set up before its first commit.
  const isUnborn = (options.commit ?? repo.head.commit) === undefined;
  const commit = options.commit ?? repo.head.commit ?? (await emptyTree(repo.git));
  const tree = await readTree(repo, commit);
  const committed = commitRevision(repo, commit, tree, () => ({
    read: planningFiles(tree),
    checkedOut: expected?.entriesIn(tree) ?? [],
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
    catalog: new ProfileCatalog(revision, place.homes),
    scope: { revision, bases: place.homes, warnings, untrackedFile },
    workspace: () => (workspace ??= loadWorkspace({ repo, revision, place, warnings }, { mayRunTools })),
  };
}
