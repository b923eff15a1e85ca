// Which projects a change touches, by the rules of `nx affected`. Where those need Nx itself, we take more.
import { isDeepStrictEqual } from 'node:util';
import { globFrom, matchesAny } from '../../core/model/globs';
import type { ProjectGraph } from '../../core/model/graph';
import { reachFrom } from '../../core/model/selectors';
import { CONFIG_NAME } from '../../core/needs/parse';
import { parseObject } from '../../core/profiles/json';
import { baseName, childOf, isWithin, resolveInside } from '../../core/support/paths';
import { asObject, textsIn, type Json } from '../../core/support/values';
import { ownersOf, type ChangeSet } from '../../core/workspace/projects';
import type { Workspace } from '../../core/workspace/tool';
import { LOCKFILES } from '../managers/detect';
import type { GraphFile } from './graph-facts';
import { toProjectGraph } from './graph-file';
import { rootTsconfigOf } from './local-packages';
import { hasOtherPlugins, pluginSpecifiers, readNxJsonAt } from './nx-json';
import { packageOfNode } from './package-edges';

const AFFECT_ALL = ['nx.json', 'pnpm-workspace.yaml', 'pnpm-workspace.yml', ...LOCKFILES];
/** Every task hashes these files. Unless its inputs say otherwise, a task hashes the version of every package too. */
const HASHED_BY_ALL = ['.gitignore', '.nxignore', ...LOCKFILES];

export interface NxChangeContext {
  graph: ProjectGraph;
  file: GraphFile;
  nxJson: Json;
  /** tsconfig.base.json, or without one tsconfig.json. */
  rootTsconfig: string;
}

function changedKeys(before: unknown, after: unknown): { key: string; isDeleted: boolean }[] {
  const [old, now] = [asObject(before), asObject(after)];
  return Object.keys({ ...old, ...now })
    .filter((key) => !isDeepStrictEqual(old[key], now[key]))
    .map((key) => ({ key, isDeleted: !(key in now) }));
}

/** A new or changed path alias touches the projects it points at. Any other change touches all. */
function byTsconfig([before, after]: [Json, Json], { graph }: NxChangeContext): string[] {
  const [old, now] = [asObject(before.compilerOptions), asObject(after.compilerOptions)];
  const aliases = changedKeys(old.paths, now.paths);
  const isPathsOnly =
    changedKeys(before, after).every(({ key }) => key === 'compilerOptions') &&
    changedKeys(old, now).every(({ key }) => key === 'paths');
  if (!isPathsOnly || aliases.some((alias) => alias.isDeleted)) return graph.names;
  const targets = aliases.flatMap(({ key }) => textsIn([asObject(old.paths)[key], asObject(now.paths)[key]]));
  const paths = targets.flatMap((target) => resolveInside(graph.root, target) ?? []);
  return graph.where((project) => paths.some((path) => isWithin(project.root, path)));
}

function changedPackages([before, after]: [Json, Json]): ReturnType<typeof changedKeys> {
  return ['dependencies', 'devDependencies'].flatMap((field) => changedKeys(before[field], after[field]));
}

/** A changed dependency touches the projects that import it. */
function byRootManifest([before, after]: [Json, Json], { graph, file, nxJson }: NxChangeContext): string[] {
  const packages = changedPackages([before, after]);
  const plugins = ['nx', ...pluginSpecifiers(nxJson)];
  const isGlobal = packages.some(({ key, isDeleted }) => isDeleted || plugins.some((plugin) => isWithin(key, plugin)));
  if (isGlobal || changedKeys(before, after).some(({ key }) => ['overrides', 'resolutions', 'pnpm'].includes(key))) {
    return graph.names;
  }
  const names = new Set(packages.flatMap(({ key }) => [key, key.replace(/^@types\//, '')]));
  const imports = (name: string): boolean => {
    const { edges = {}, undeclared = [] } = file.projects[name] ?? {};
    return [...Object.keys(edges).map(packageOfNode), ...undeclared].some((used) => names.has(used ?? ''));
  };
  return graph.where(({ name }) => names.has(name) || imports(name));
}

function byInputs(paths: readonly string[], { graph, file }: NxChangeContext): string[] {
  const inputsOf = (name: string): string[] => {
    const { inputs = [], loads = [] } = file.projects[name] ?? {};
    return file.version === 1 ? [...inputs, ...loads] : inputs;
  };
  const isTouched = (text: string): boolean => matchesAny([globFrom(graph.root, text) ?? []].flat(), paths);
  const touched = new Set([...new Set(graph.names.flatMap(inputsOf))].filter(isTouched));
  return graph.where(({ name }) => inputsOf(name).some((glob) => touched.has(glob)));
}

/** Nx cannot tell what a deleted project was to the others, so it takes them all. */
function definesProject({ graph, file, nxJson }: NxChangeContext): (path: string) => boolean {
  const globs = (file.projectFiles ?? []).flatMap((text) => globFrom(graph.root, text) ?? []);
  const hasUnknownGlobs = !file.projectFiles && hasOtherPlugins(nxJson);
  const isPlainSource = (name: string): boolean => /\.[cm]?[jt]sx?$/.test(name) && !CONFIG_NAME.test(name);
  return (path) =>
    isWithin(graph.root, path) &&
    (/^(project|package)\.json$/.test(baseName(path)) ||
      matchesAny(globs, [path]) ||
      (hasUnknownGlobs && !isPlainSource(baseName(path))));
}

async function bothSides(changes: ChangeSet, file: string): Promise<[Json, Json] | undefined> {
  if (!changes.files.some(({ path }) => path === file)) return undefined;
  const [before, after] = await changes.readBoth(file);
  return [parseObject(file, before), parseObject(file, after)];
}

function touchesAny(changes: ChangeSet, root: string, names: readonly string[]): boolean {
  return changes.files.some(({ path }) => names.some((name) => path === childOf(root, name)));
}

/** Adds to the touched projects those whose tasks hash a change, which `nx show projects --affected` does not list. */
export async function withHashingProjects(
  touched: readonly string[],
  changes: ChangeSet,
  context: NxChangeContext,
): Promise<string[]> {
  const { graph, file } = context;
  if (file.affectsByHash) {
    const manifest = await bothSides(changes, childOf(graph.root, 'package.json'));
    if (touchesAny(changes, graph.root, HASHED_BY_ALL) || (manifest && changedPackages(manifest).length > 0)) {
      return graph.names;
    }
  }
  const paths = changes.files.map(({ path }) => path);
  const names = [...touched, ...byInputs(paths, context)];
  for (;;) {
    const affected = reachFrom(graph, names, 'consumer');
    const followers = graph.where(
      ({ name }) => !affected.has(name) && (file.projects[name]?.follows ?? []).some((other) => affected.has(other)),
    );
    if (followers.length === 0) return names;
    names.push(...followers);
  }
}

export async function nxChangedProjects(changes: ChangeSet, context: NxChangeContext): Promise<string[]> {
  const { graph } = context;
  const deleted = changes.files.filter((file) => file.isDeleted).map((file) => file.path);
  if (deleted.some(definesProject(context)) || touchesAny(changes, graph.root, AFFECT_ALL)) return graph.names;
  const byContent = async (name: string, rule: typeof byTsconfig): Promise<string[]> => {
    const sides = await bothSides(changes, childOf(graph.root, name));
    return sides ? rule(sides, context) : [];
  };
  const touched = [
    ...ownersOf(graph, changes),
    ...(await byContent(context.rootTsconfig, byTsconfig)),
    ...(await byContent('package.json', byRootManifest)),
  ];
  return withHashingProjects(touched, changes, context);
}

export async function changeContext(
  { revision, workspaceRoot: root }: Workspace,
  file: GraphFile,
): Promise<NxChangeContext> {
  return {
    graph: toProjectGraph(file, root),
    file,
    nxJson: await readNxJsonAt(revision, root),
    rootTsconfig: rootTsconfigOf(revision, root),
  };
}
