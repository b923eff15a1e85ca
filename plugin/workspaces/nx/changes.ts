// Which projects a change touches, by the rules of `nx affected`. Where those need Nx itself, we take more.
import { isDeepStrictEqual } from 'node:util';
import { globFrom, pathMatcher } from '../../planning/globs';
import type { ProjectGraph } from '../../planning/graph';
import { parseObject } from '../../profiles/json';
import { baseName, childOf, isWithin, resolveInside } from '../../support/paths';
import { asList, asObject, asText, textsIn } from '../../support/values';
import { ownersOf } from '../workspace';
import type { ChangeSet } from '../workspace';
import type { GraphFile } from './graph-file';

type Json = Record<string, unknown>;

const AFFECT_ALL = ['nx.json', 'package-lock.json', 'yarn.lock', 'pnpm-lock.yaml', 'bun.lock', 'bun.lockb'];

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

/** A changed dependency touches the projects that import it. */
function byRootManifest([before, after]: [Json, Json], { graph, file, nxJson }: NxChangeContext): string[] {
  const packages = ['dependencies', 'devDependencies'].flatMap((field) => changedKeys(before[field], after[field]));
  const plugins = [
    'nx',
    ...asList(nxJson.plugins).map((plugin) => asText(plugin) ?? asText(asObject(plugin).plugin) ?? ''),
  ];
  const isGlobal = packages.some(({ key, isDeleted }) => isDeleted || plugins.some((plugin) => isWithin(key, plugin)));
  if (isGlobal || changedKeys(before, after).some(({ key }) => ['overrides', 'resolutions', 'pnpm'].includes(key))) {
    return graph.names;
  }
  const names = new Set(packages.flatMap(({ key }) => [key, key.replace(/^@types\//, '')]));
  const imports = (name: string): boolean =>
    Object.keys(file.projects[name]?.edges ?? {}).some((target) => names.has(/^npm:(.[^@]*)/.exec(target)?.[1] ?? ''));
  return graph.where(({ name }) => names.has(name) || imports(name));
}

function byInputs(paths: readonly string[], { graph, file }: NxChangeContext): string[] {
  const globs = new Set(Object.values(file.projects).flatMap((project) => project.inputs ?? []));
  const touched = new Set(
    [...globs].filter((text) =>
      [globFrom(graph.root, text) ?? []].flat().some((glob) => paths.some(pathMatcher(glob))),
    ),
  );
  return graph.where(({ name }) => file.projects[name]?.inputs?.some((glob) => touched.has(glob)) ?? false);
}

export async function nxChangedProjects(changes: ChangeSet, context: NxChangeContext): Promise<string[]> {
  const { graph } = context;
  const paths = changes.files.map((file) => file.path);
  const lostProject = changes.files.some(
    (file) =>
      file.isDeleted && isWithin(graph.root, file.path) && /^(project|package)\.json$/.test(baseName(file.path)),
  );
  if (lostProject || AFFECT_ALL.some((name) => paths.includes(childOf(graph.root, name)))) return graph.names;
  const byContent = async (name: string, rule: typeof byTsconfig): Promise<string[]> => {
    const file = childOf(graph.root, name);
    if (!paths.includes(file)) return [];
    const [before, after] = await changes.readBoth(file);
    return rule([parseObject(file, before), parseObject(file, after)], context);
  };
  return [
    ...ownersOf(graph, changes),
    ...byInputs(paths, context),
    ...(await byContent(context.rootTsconfig, byTsconfig)),
    ...(await byContent('package.json', byRootManifest)),
  ];
}
