import * as path from 'node:path';
import type { Repository } from '../../git/repository';
import { globFrom } from '../../model/globs';
import { ProjectGraph } from '../../model/graph';
import type { Skeleton } from '../../model/plan';
import type { Revision } from '../../revision/revision';
import { exists } from '../../support/disk';
import { childOf, isWithin, parentOf, resolveInside } from '../../support/paths';
import { asObject, asText } from '../../support/values';
import { mergeSkeletons } from '../projects';
import type { Projects } from '../projects';
import type { Workspace } from '../tool';
import { changeContext, nxChangedProjects } from './changes';
import { describeGraph } from './describe';
import type { GraphFile } from './graph-facts';
import { graphFilePath, readStoredGraph } from './graph-file';
import { halfMovedProjects } from './half-moved';
import { nxInstallFolder } from './installed';
import { liveAffected } from './live-affected';
import { correctedGraph, localGraphFile, readLocalGraph, writeLocalGraph } from './local-graph';
import { localPackages } from './local-packages';
import { hasOurPlugin, localBaseOf, readNxJsonAt } from './nx-json';
import { storedNeeds, whereAwaited } from './origins';
import { nxFactsInScratch } from './scratch';
import { nxSkeleton } from './skeleton';

/** Tools load from these by convention, in ways that no config spells out. */
const SKELETON_FOLDERS = ['tools', '.yarn', '.nx', 'patches'];

const UNGUARDED = {
  fault: 'Nx lacks the edges of absent projects, and runs their tasks on no code',
  cure: 'monosparse init',
  effect: 'adds the plugin and the graph file',
};

function conventionalSkeleton(revision: Revision, root: string): Partial<Skeleton> {
  return {
    conventional: SKELETON_FOLDERS.map((name) => childOf(root, name)).filter((folder) =>
      revision.tree.isFolder(folder),
    ),
  };
}

function storedSkeleton(file: GraphFile, root: string): Skeleton {
  const folders = (ending: string): string[] =>
    file.skeleton.flatMap((glob) => (glob.endsWith(ending) ? (resolveInside(root, parentOf(glob)) ?? []) : []));
  return { whole: folders('/**'), topLevel: folders('/*') };
}

async function knownGraph(repo: Repository, revision: Revision, root: string): Promise<GraphFile | undefined> {
  const stored = await readStoredGraph(revision, root);
  revision.noteOutside(localGraphFile(repo));
  const local = readLocalGraph(repo, stored);
  if (stored) {
    return local
      ? correctedGraph(stored, local, revision.commit, (folder) => revision.isFolder(childOf(root, folder)))
      : stored;
  }
  if (
    local?.commit === revision.commit ||
    revision.session.runsNoTools ||
    !nxInstallFolder(path.join(repo.root, root))
  ) {
    return local?.graph;
  }
  const graph = await describeGraph(repo, await nxFactsInScratch(repo, revision, root), revision, root, 2);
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
    graph: new ProjectGraph({ kind: 'nx', root, projects: [] }),
    skeleton: mergeSkeletons(conventionalSkeleton(revision, root), skeleton, { topLevel: folders }),
    isOfOneCommit: true,
    unknownGraph: {
      message: `The projects are not known: ${graphFilePath(root)} does not exist at this revision, and Nx could not be run.`,
      hint: 'Run "monosparse install", which installs Nx and completes the checkout.',
    },
    inputsOf: () => Promise.resolve(new Map()),
    changedProjects: () => Promise.resolve([]),
    unguarded: hasOurPlugin(await readNxJsonAt(revision, root)) ? undefined : UNGUARDED,
  };
}

export async function loadNx(workspace: Workspace): Promise<Projects> {
  const { repo, revision, workspaceRoot: root } = workspace;
  const file = await knownGraph(repo, revision, root);
  if (!file) return withoutGraph(revision, root);
  const context = await changeContext(workspace, file);
  const { graph, nxJson } = context;
  const globsOf = (name: string): string[] =>
    [file.projects[name]?.inputs ?? [], file.projects[name]?.loads ?? []].flat();
  return {
    graph,
    isOfOneCommit: exists(localGraphFile(repo)),
    skeleton: mergeSkeletons(conventionalSkeleton(revision, root), storedSkeleton(file, root)),
    defaultBase: asText(nxJson.defaultBase) ?? asText(asObject(nxJson.affected).defaultBase),
    inputsOf: (names) =>
      Promise.resolve(
        new Map(names.map((name) => [name, globsOf(name).flatMap((glob) => globFrom(root, glob) ?? [])])),
      ),
    changedProjects: (changes) => nxChangedProjects(changes, context),
    seeds: [{ homes: [root], files: [localBaseOf(nxJson) ?? []].flat().map((base) => childOf(root, base)) }],
    foldersBehind: await localPackages(revision, graph, new Map()),
    storedNeeds: (projects) => storedNeeds(workspace, file, projects),
    whereAwaited: (...names) => whereAwaited(workspace, graph, ...names),
    liveAffected: (changes) => liveAffected(workspace, file, changes),
    unguarded: hasOurPlugin(nxJson) ? undefined : UNGUARDED,
    halfMoved: () => halfMovedProjects(workspace, file),
  };
}
