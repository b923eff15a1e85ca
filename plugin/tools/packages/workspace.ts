import { foldersFor } from '../../core/model/assemble';
import { matchesAny, type Glob } from '../../core/model/globs';
import { ProjectGraph, type Project } from '../../core/model/graph';
import { packageOf } from '../../core/needs/packages';
import { installSeed } from '../../core/needs/seeds';
import { parseObject } from '../../core/profiles/json';
import type { Revision } from '../../core/revision/revision';
import { childOf, groupBy, parentOf, relativeTo } from '../../core/support/paths';
import { lineWith, unique } from '../../core/support/text';
import { asObject, asText, textsIn, type Json } from '../../core/support/values';
import { noProjects, ownersOf, type Projects } from '../../core/workspace/projects';
import type { Workspace } from '../../core/workspace/tool';
import { LOCKFILES } from '../managers/detect';
import type { Member, Packages } from '../managers/manager';
import { readPackages } from '../managers/members';
import { PNPM_WORKSPACE } from '../managers/pnpm/lockfile';
import { manifestsNeededBy, MEMBER_FILES, selfBuildingNeeds } from '../managers/skeleton';
import { awaitedTasks, globalInputs, TURBO_FILES, turboFacts } from './turbo';

const AFFECT_ALL = [
  'package.json',
  PNPM_WORKSPACE,
  'lerna.json',
  '.npmrc',
  '.yarnrc.yml',
  ...TURBO_FILES,
  ...LOCKFILES,
];

/** A member with no name, or with that of another, goes by its folder. */
function projectNames({ members, root }: Packages): Map<string, string> {
  const byName = groupBy(members, ({ manifest }) => asText(manifest.name) ?? '');
  return new Map(
    [...byName].flatMap(([name, bearers]) =>
      bearers.map(
        ({ folder }) => [folder, name && bearers.length === 1 ? name : relativeTo(root.folder, folder)] as const,
      ),
    ),
  );
}

async function turboConfigs(revision: Revision, folders: readonly string[]): Promise<Map<string, Json>> {
  const files = folders.flatMap((folder) => TURBO_FILES.map((name) => childOf(folder, name)));
  const isUsed = files.slice(0, TURBO_FILES.length).some((file) => revision.isFile(file));
  const contents = await revision.read(isUsed ? files : []);
  return new Map(Array.from(contents, ([file, bytes]) => [parentOf(file), parseObject(file, bytes)]));
}

/** The sources of a root package that members depend on. */
function rootSources({ folder, manifest }: Member): Glob[] {
  const named = textsIn([
    manifest.main,
    manifest.module,
    manifest.types,
    manifest.exports,
    manifest.bin,
    manifest.files,
  ]);
  const tops = ['src', 'lib', ...named.map((text) => text.replace(/^\.\//, '').split('/')[0] ?? '')];
  return tops.filter((name) => /^\w[\w.-]*$/.test(name)).map((name) => ({ base: childOf(folder, name), pattern: '' }));
}

/** What is linked to a member without being among its dependencies. */
function linkedFolders(packages: Packages, { dependencies, links }: Member): Glob[] {
  const linked = packages.closure(links);
  const usesRoot = [dependencies, links, ...linked.map((member) => member.dependencies)]
    .flat()
    .includes(packages.root.folder);
  return [
    ...linked.map(({ folder }) => ({ base: folder, pattern: '' })),
    ...(usesRoot ? rootSources(packages.root) : []),
  ];
}

export async function loadPackages({ revision, workspaceRoot: root }: Workspace): Promise<Projects> {
  const packages = await readPackages(revision, root);
  if (!packages) return noProjects(root);
  const { members } = packages;
  const names = projectNames(packages);
  const named = (folders: readonly string[]): string[] => folders.flatMap((folder) => names.get(folder) ?? []);
  const configs = await turboConfigs(revision, [root, ...names.keys()]);
  const shared = configs.get(root) ?? {};
  const inputs = new Map<string, Glob[]>();
  const known = new Set(names.values());
  const awaited = awaitedTasks(configs.values());
  const folders = new Map(Array.from(names, ([folder, name]) => [name, folder]));
  const basesOf = (start: string): string[] => {
    const reached = new Set([start]);
    for (const folder of reached) {
      textsIn(configs.get(folder)?.extends).forEach((base) => reached.add(folders.get(base) ?? start));
    }
    return [...reached].slice(1);
  };
  const projects = members.map((member): Project => {
    const { folder, manifest, dependencies } = member;
    const [name, config] = [names.get(folder) ?? '', configs.get(folder) ?? {}];
    const bases = basesOf(folder);
    const turbo = turboFacts(
      {
        name,
        folder,
        config,
        bases: bases.map((base) => configs.get(base) ?? {}),
        scripts: Object.keys(asObject(manifest.scripts)),
      },
      shared,
      root,
      awaited,
    );
    inputs.set(name, [
      ...turbo.inputs,
      ...bases.map((base) => ({ base, pattern: 'turbo.json*' })),
      ...linkedFolders(packages, member),
    ]);
    const awaits = turbo.awaits.filter((other) => known.has(other));
    const packageName = manifest.name === name ? undefined : asText(manifest.name);
    return { name, packageName, root: folder, tags: textsIn(config.tags), dependencies: named(dependencies), awaits };
  });
  const graph = new ProjectGraph({ kind: 'packages', root, projects });
  const ofRoot = [...packages.root.dependencies, ...packages.root.links];
  const behindRoot = packages.closure(ofRoot);
  const global = globalInputs(shared, root);
  const byName = new Map(members.map((member) => [names.get(member.folder), member]));
  const foldersBehind = (specifier: string): string[] =>
    packages.closure([byName.get(packageOf(specifier) ?? '')?.folder ?? []].flat()).map(({ folder }) => folder);
  return {
    graph,
    // The graph leads to the rest, but it has no edge for a link.
    standing: named(
      unique(
        ofRoot,
        behindRoot.flatMap(({ links }) => links),
      ),
    ),
    skeleton: foldersFor(global, revision.tree),
    manifests: { names: [...MEMBER_FILES, ...TURBO_FILES], neededBy: manifestsNeededBy(packages.manager) },
    needs: selfBuildingNeeds(revision.tree, packages),
    seeds: members.map(({ file, data }) => ({ ...installSeed(file, data), foldersBehind })),
    linkedTo(name) {
      const { links = [], file = '' } = byName.get(name) ?? {};
      return named(links).map((project) => ({ project, file, line: 1 }));
    },
    inputsOf: (wanted) => Promise.resolve(new Map(wanted.map((name) => [name, inputs.get(name) ?? []]))),
    async whereAwaited(project, awaited) {
      const files = [graph.get(project)?.root ?? root, root].flatMap((folder) =>
        TURBO_FILES.map((name) => childOf(folder, name)),
      );
      const [file, bytes] =
        [...(await revision.read(files))].find(([, content]) => content.includes(`"${awaited}`)) ?? [];
      return `${file}:${lineWith(String(bytes), `"${awaited}`)}`;
    },
    changedProjects(changes) {
      const paths = changes.files.map((file) => file.path);
      const owners = ownersOf(graph, changes);
      // As Turborepo has it, the root's tools are part of every task.
      const isGlobal =
        AFFECT_ALL.some((name) => paths.includes(childOf(root, name))) ||
        matchesAny(global, paths) ||
        named(behindRoot.map(({ folder }) => folder)).some((name) => owners.includes(name));
      return Promise.resolve(
        isGlobal ? graph.names : [...owners, ...graph.where(({ name }) => matchesAny(inputs.get(name) ?? [], paths))],
      );
    },
  };
}
