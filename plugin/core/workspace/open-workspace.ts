// Opening the workspace of a revision.
import { extensions } from '../extensions';
import { locateCommit } from '../git/history';
import { withoutTools, type Session } from '../git/session';
import { PROJECT_MANIFESTS, type ProjectGraph } from '../model/graph';
import type { FileTree, TreeEntry } from '../model/tree';
import { LARGE_FOLDER } from '../needs/extent';
import { isReadable, JAVASCRIPT } from '../needs/parse';
import { ProfileCatalog } from '../profiles/catalog';
import { draftsFile, readDrafts } from '../profiles/drafts';
import { revisionToRead } from '../revision/open-revision';
import type { Revision } from '../revision/revision';
import type { PathScope } from '../revision/written-paths';
import { badInput, failure } from '../support/errors';
import { childOf, parentOf, pathsOf } from '../support/paths';
import { inlineList, unique } from '../support/text';
import { enterReadOnly, readOnly, withGit, type CommonOptions } from '../worktree/enter';
import { loadProjects, planningFiles } from './load';
import { locateWorkspace, WORKSPACE_FILES } from './locate';
import type { Projects } from './projects';
import type { Workspace } from './tool';

/** A script mostly loads the scripts around it, so fetching those at once saves a round trip for each step of a chain. */
function neighboursOf(tree: FileTree, wanted: readonly TreeEntry[]): TreeEntry[] {
  const scripts = pathsOf(wanted).filter((file) => JAVASCRIPT.test(file));
  return unique(scripts.map(parentOf))
    .filter((folder) => folder !== '' && !PROJECT_MANIFESTS.some((name) => tree.isFile(childOf(folder, name))))
    .flatMap((folder) => (tree.countUnder(folder) <= LARGE_FOLDER ? tree.entriesUnder(folder) : []))
    .filter((entry) => isReadable(entry.path));
}

async function readWorkspace(revision: Revision): Promise<Workspace> {
  const { session, blobs } = revision;
  const toolbox = await extensions().toolbox();
  blobs.guesses.push((tree) => planningFiles(tree, toolbox), neighboursOf);
  const located = await locateWorkspace(revision, toolbox);
  revision.noteOutside(draftsFile(session.repo));
  let projects: Promise<Projects> | undefined;
  const workspace: Workspace = {
    ...session,
    ...located,
    revision,
    profiles: new ProfileCatalog(revision, located.homes, readDrafts(session.repo)),
    projects: () => (projects ??= loadProjects(workspace)),
  };
  return workspace;
}

const workspaces = new WeakMap<Revision, Promise<Workspace>>();

/** Read once for each revision, however many steps ask for it. */
export function workspaceOf(revision: Revision): Promise<Workspace> {
  const workspace = workspaces.get(revision) ?? readWorkspace(revision);
  workspaces.set(revision, workspace);
  return workspace;
}

/** The workspace of the working tree, or of another commit without the local work. */
export async function openWorkspace(session: Session, commit?: string): Promise<Workspace> {
  return workspaceOf(await revisionToRead(session, commit));
}

/** For an operation that only looks, at the revision that its options name. */
export function withWorkspace<T>(
  options: CommonOptions & { ref?: string },
  run: (workspace: Workspace) => Promise<T>,
): Promise<T> {
  return readOnly(options, async (session) => {
    const commit = options.ref === undefined ? undefined : (await locateCommit(session.repo, options.ref)).commit;
    return run(await openWorkspace(session, commit));
  });
}

/** For an operation that runs Nx or Rush itself, or runs inside one. Loading the projects starts neither. */
export function withWorkspaceForTool<T>(options: CommonOptions, run: (workspace: Workspace) => Promise<T>): Promise<T> {
  return withGit(options, async (git) => run(await openWorkspace(withoutTools(await enterReadOnly(git)))));
}

/** Where a path that the user has written is looked for. */
export function scopeOf({ revision, homes, warnings }: Workspace): PathScope {
  return { revision, bases: homes, warnings };
}

export function checkHasProjects({ marker, candidates }: Workspace): void {
  if (marker !== undefined) return;
  if (candidates.length > 1) {
    throw badInput(
      `Projects cannot be selected: the repository has several workspaces (${inlineList(candidates)}).`,
      'Name one with "workspace" in .sparse/config.json.',
    );
  }
  throw badInput(
    `Projects cannot be selected: there is no ${WORKSPACE_FILES} at this revision.`,
    'Use a profile with includeFolders.',
  );
}

/** For an operation that makes no sense without projects. */
export async function requireGraph(workspace: Workspace): Promise<ProjectGraph> {
  checkHasProjects(workspace);
  const { graph, unknownGraph } = await workspace.projects();
  if (unknownGraph) throw failure(unknownGraph.message, unknownGraph.hint);
  return graph;
}
