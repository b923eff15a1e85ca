import type { Skeleton } from '../../core/model/assemble';
import { globFrom } from '../../core/model/globs';
import { ProjectGraph } from '../../core/model/graph';
import { installSeed } from '../../core/needs/seeds';
import type { Revision } from '../../core/revision/revision';
import { childOf, isWithin, parentOf, resolveInside } from '../../core/support/paths';
import { asObject, asText, type Json } from '../../core/support/values';
import { mergeSkeletons, noProjects, type Projects } from '../../core/workspace/projects';
import type { Workspace } from '../../core/workspace/tool';
import { readPackages } from '../managers/members';
import { MEMBER_FILES } from '../managers/skeleton';
import { changeContext, nxChangedProjects } from './changes';
import { describeGraph } from './describe';
import { lacksTargets, type GraphFile } from './graph-facts';
import { graphFilePath, readStoredGraph } from './graph-file';
import { halfMovedProjects } from './half-moved';
import { nxInstallFolder } from './installed';
import { liveAffected } from './live-affected';
import { correctedGraph, localGraphFile, readLocalGraph, writeLocalGraph } from './local-graph';
import { hasOtherPlugins, hasOurPlugin, localBaseOf, readNxJsonAt } from './nx-json';
import { storedNeeds, whereAwaited } from './origins';
import { pluginProjectName } from './plugin-project';
import { nxFactsInScratch } from './scratch-graph';
import { nxSkeleton } from './skeleton';

function storedSkeleton(file: GraphFile, root: string): Skeleton {
  const folders = (ending: string): string[] =>
    file.skeleton.flatMap((glob) => (glob.endsWith(ending) ? (resolveInside(root, parentOf(glob)) ?? []) : []));
  return { whole: folders('/**'), topLevel: folders('/*') };
}

/** Nx cannot hash a project that has no file on disk. So one with none at its top level keeps the first folder that has. */
function foldersWithFirstFiles({ tree }: Revision, graph: ProjectGraph, file: GraphFile): string[] {
  // The older formats know no target of such a project, so the files would guard nothing.
  if (lacksTargets(file)) return [];
  return graph.projects.flatMap(({ root }) => {
    const first = tree.children(root).entries.length === 0 ? tree.entriesUnder(root)[0] : undefined;
    return first ? parentOf(first.path) : [];
  });
}

/**
 * Nx infers targets from the configs beside a manifest. Without those, only our plugin can put the targets back, from a
 * graph file that has them.
 */
function leanManifests({ revision, workspaceRoot }: Workspace, file: GraphFile, nxJson: Json): Projects['manifests'] {
  if (hasOtherPlugins(nxJson) && (lacksTargets(file) || !hasOurPlugin(nxJson))) return undefined;
  return {
    names: ['project.json', ...MEMBER_FILES],
    neededBy: 'every command',
    seeds: async () =>
      ((await readPackages(revision, workspaceRoot))?.members ?? []).map((member) =>
        installSeed(member.file, member.data),
      ),
  };
}

async function knownGraph(workspace: Workspace, stored: GraphFile | undefined): Promise<GraphFile | undefined> {
  const { repo, revision, workspaceRoot: root } = workspace;
  revision.noteOutside(localGraphFile(repo));
  const local = readLocalGraph(repo, stored);
  if (stored) {
    return local
      ? correctedGraph(stored, local, revision.commit, (folder) => revision.isFolder(childOf(root, folder)))
      : stored;
  }
  if (local?.commit === revision.commit || workspace.runsNoTools || !nxInstallFolder(workspace.pathTo())) {
    return local?.graph;
  }
  const graph = await describeGraph(workspace, await nxFactsInScratch(workspace));
  writeLocalGraph(repo, revision.commit, undefined, graph);
  return graph;
}

/** With no graph, whatever has a manifest may be a project, so that Nx can be installed and run. */
async function withoutGraph(revision: Revision, root: string): Promise<Projects> {
  const manifests = ['project.json', 'package.json'].flatMap((name) => revision.tree.named(name));
  const folders = [...new Set(manifests.map((entry) => parentOf(entry.path)))].filter((folder) =>
    isWithin(root, folder),
  );
  const projects = folders.map((folder) => ({ name: folder, root: folder, tags: [], dependencies: [] }));
  const { skeleton } = await nxSkeleton(revision, new ProjectGraph({ kind: 'nx', root, projects }));
  return {
    ...noProjects(root, 'nx'),
    skeleton: mergeSkeletons(skeleton, { topLevel: folders }),
    isOfOneCommit: true,
    unknownGraph: {
      message: `The projects are not known: ${graphFilePath(root)} does not exist at this revision, and Nx could not be run.`,
      hint: 'Run "monosparse install", which installs Nx and completes the checkout.',
    },
    hasPlugin: hasOurPlugin(await readNxJsonAt(revision, root)),
  };
}

export async function loadNx(workspace: Workspace): Promise<Projects> {
  const { repo, revision, workspaceRoot: root } = workspace;
  const stored = await readStoredGraph(revision, root);
  const file = await knownGraph(workspace, stored);
  if (!file) return withoutGraph(revision, root);
  // What Nx said before the graph file was committed stays on disk, for older branches.
  const local = readLocalGraph(repo, stored);
  const context = await changeContext(workspace, file);
  const { graph, nxJson } = context;
  const globsOf = (name: string): string[] =>
    [file.projects[name]?.inputs ?? [], file.projects[name]?.loads ?? []].flat();
  return {
    graph,
    lacksTargets: lacksTargets(file),
    isOfOneCommit: local !== undefined,
    askedAt: stored ? undefined : local?.commit,
    skeleton: mergeSkeletons(storedSkeleton(file, root), { topLevel: foldersWithFirstFiles(revision, graph, file) }),
    manifests: leanManifests(workspace, file, nxJson),
    defaultBase: asText(nxJson.defaultBase) ?? asText(asObject(nxJson.affected).defaultBase),
    inputsOf: (names) =>
      Promise.resolve(
        new Map(names.map((name) => [name, globsOf(name).flatMap((glob) => globFrom(root, glob) ?? [])])),
      ),
    changedProjects: (changes) => nxChangedProjects(changes, context),
    seeds: [{ homes: [root], files: [localBaseOf(nxJson) ?? []].flat().map((base) => childOf(root, base)) }],
    storedNeeds: (projects) => storedNeeds(workspace, file, projects),
    whereAwaited: (...names) => whereAwaited(workspace, graph, ...names),
    liveAffected: (changes) => liveAffected(workspace, file, changes),
    ...(hasOurPlugin(nxJson)
      ? { hasPlugin: true, checkoutCommand: `nx run ${pluginProjectName(nxJson)}:checkout` }
      : { hasPlugin: false }),
    halfMoved: () => halfMovedProjects(workspace, file),
  };
}
