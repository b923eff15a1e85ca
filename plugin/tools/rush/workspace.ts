import { ProjectGraph } from '../../core/model/graph';
import type { Seed } from '../../core/needs/need';
import { jsonData } from '../../core/needs/parse';
import { hookFiles, installSeed } from '../../core/needs/seeds';
import { parseJson, parseObject } from '../../core/profiles/json';
import type { Revision } from '../../core/revision/revision';
import { baseName, childOf } from '../../core/support/paths';
import { inlineList } from '../../core/support/text';
import { asList, asObject, asText, textsIn } from '../../core/support/values';
import { ownersOf, type ChangeSet, type Projects } from '../../core/workspace/projects';
import type { Workspace } from '../../core/workspace/tool';
import { rushInputs } from './declared-inputs';
import { DEPENDENCY_FILE } from './install';
import { askRush, findRushLib } from './installed';
import { isRushGuarded } from './plugin-files';
import { readRushProjects, type RushProject } from './rush-json';

/** Rush runs its commands and hooks at the root, and pnpm in a folder of `common/temp`. */
async function rushSeeds(revision: Revision, root: string, projects: readonly RushProject[]): Promise<Seed[]> {
  const { tree } = revision;
  const common = (path: string): string => childOf(root, `common/${path}`);
  const autoinstallers = tree.children(common('autoinstallers')).folders;
  const manifests = await revision.read(autoinstallers.map((folder) => `${folder}/package.json`));
  const configs = [common('config/rush'), ...tree.children(common('config/subspaces')).folders].map((folder) => ({
    homes: [common('temp'), common(`temp/${baseName(folder)}`), root],
    files: ['pnpm-config.json', '.pnpmfile.cjs', 'command-line.json']
      .map((name) => `${folder}/${name}`)
      .filter((file) => revision.isFile(file)),
  }));
  return [
    ...projects.flatMap(({ root: folder, manifest }) =>
      manifest ? installSeed(childOf(folder, 'package.json'), manifest) : [],
    ),
    ...Array.from(manifests, ([file, bytes]) => installSeed(file, jsonData(file, bytes))),
    ...configs,
    { homes: [root], files: hookFiles(tree, [common('git-hooks')]) },
  ];
}

async function changedProjects(
  graph: ProjectGraph,
  changes: ChangeSet,
  warnings: string[],
  ask: () => Promise<string[] | undefined>,
): Promise<string[]> {
  const owners = ownersOf(graph, changes);
  const subspaceOf = (file: string): RegExpExecArray | null =>
    file.startsWith(childOf(graph.root, 'common/')) ? DEPENDENCY_FILE.exec(file) : null;
  const files = changes.files.filter((file) => file.path.includes('common/config/') && subspaceOf(file.path));
  if (files.length === 0) return owners;
  // Rush compares the index, so it would not see an edit that is not staged.
  const answer = changes.isWorkingTree && !files.some((file) => file.isUnstaged) ? await ask() : undefined;
  if (answer) return [...owners, ...answer];
  const subspaces = files.map((file) => subspaceOf(file.path)?.[1]);
  warnings.push(
    `${inlineList(files.map((file) => file.path))} changed and Rush could not be asked which projects that affects, so every project that uses it counts as changed. ` +
      'For the exact answer, stage the change and run this where Rush is installed.',
  );
  return [
    ...owners,
    ...graph.where((project) => subspaces.includes(undefined) || subspaces.includes(project.subspace)),
  ];
}

export async function loadRush(workspace: Workspace): Promise<Projects> {
  const { repo, revision, workspaceRoot: root } = workspace;
  const rushFile = childOf(root, 'rush.json');
  const policiesFile = childOf(root, 'common/config/rush/version-policies.json');
  const subspacesFile = childOf(root, 'common/config/rush/subspaces.json');
  const contents = await revision.read([rushFile, policiesFile, subspacesFile]);
  const rushJson = parseObject(rushFile, contents.get(rushFile));
  const projects = await readRushProjects(revision, root, rushJson);
  const policies = asList(parseJson(policiesFile, contents.get(policiesFile) ?? Buffer.from('[]')));
  const graph = new ProjectGraph({
    kind: 'rush',
    root,
    projects,
    versionPolicies: policies.flatMap((policy) => asText(asObject(policy).policyName) ?? []),
    subspaces: ['default', ...textsIn(parseObject(subspacesFile, contents.get(subspacesFile)).subspaceNames)],
  });
  const subspaceFolders = projects.map((project) => childOf(project.root, 'subspace'));
  const { defaultRemote, defaultBranch } = asObject(rushJson.repository);
  const ask = async (commit: string): Promise<string[] | undefined> => {
    const folder = workspace.pathTo();
    const rushLib = workspace.runsNoTools ? undefined : findRushLib(folder, String(rushJson.rushVersion));
    return rushLib === undefined ? undefined : askRush(repo, folder, rushLib, commit);
  };
  return {
    graph,
    skeleton: { whole: subspaceFolders.filter((folder) => revision.tree.isFolder(folder)), topLevel: [] },
    manifests: { names: ['package.json'], neededBy: 'every command' },
    seeds: await rushSeeds(revision, root, projects),
    defaultBase:
      typeof defaultBranch === 'string' ? `${asText(defaultRemote) ?? 'origin'}/${defaultBranch}` : undefined,
    ...((await isRushGuarded(workspace))
      ? { hasPlugin: true, checkoutCommand: 'rush sparse-checkout' }
      : { hasPlugin: false }),
    inputsOf: (names) => rushInputs(revision, graph, names),
    changedProjects: (changes, warnings) => changedProjects(graph, changes, warnings, () => ask(changes.base)),
  };
}
