// `dependsOnAdditionalFiles`: a file missing from there would silently change a build-cache key.
import { globFrom, type Glob } from '../../core/model/globs';
import type { ProjectGraph } from '../../core/model/graph';
import { parseObject } from '../../core/profiles/json';
import type { Revision } from '../../core/revision/revision';
import { childOf, parentOf, resolveInside } from '../../core/support/paths';
import { asList, asObject, asText, textsIn } from '../../core/support/values';

const PROJECT_CONFIG = 'config/rush-project.json';

/** A file that a config names, relative to itself or inside a package of this workspace. */
function resolveConfig(graph: ProjectGraph, from: string, specifier: string): string | undefined {
  if (specifier.startsWith('.')) return resolveInside(parentOf(from), specifier);
  const [, name = '', inside = ''] = /^((?:@[^/]+\/)?[^/]+)\/(.+)/.exec(specifier) ?? [];
  const root = graph.get(name)?.root;
  return root === undefined ? undefined : resolveInside(root, inside);
}

/** A project's own config, or failing that its rig's. */
async function firstConfigs(
  revision: Revision,
  graph: ProjectGraph,
  roots: readonly string[],
): Promise<Map<string, string | undefined>> {
  const contents = await revision.read(
    roots.flatMap((root) => [PROJECT_CONFIG, 'config/rig.json'].map((name) => childOf(root, name))),
  );
  return new Map(
    roots.map((root) => {
      if (contents.has(childOf(root, PROJECT_CONFIG))) return [root, childOf(root, PROJECT_CONFIG)];
      const rigFile = childOf(root, 'config/rig.json');
      const { rigPackageName, rigProfile } = parseObject(rigFile, contents.get(rigFile));
      return [
        root,
        resolveConfig(
          graph,
          rigFile,
          `${asText(rigPackageName)}/profiles/${asText(rigProfile) ?? 'default'}/${PROJECT_CONFIG}`,
        ),
      ];
    }),
  );
}

/** Rush expands braces first, so each of `{../a,../b}` may lead to another folder. */
function withoutPathsInBraces(pattern: string): string[] {
  const [, before = '', list, after = ''] = /^([^{]*)\{([^{}]*\.\.[^{}]*)\}(.*)$/.exec(pattern) ?? [];
  return list?.includes(',') ? list.split(',').map((one) => before + one + after) : [pattern];
}

export async function rushInputs(
  revision: Revision,
  graph: ProjectGraph,
  names: readonly string[],
): Promise<Map<string, Glob[]>> {
  const projects = names.flatMap((name) => graph.get(name) ?? []);
  const first = await firstConfigs(
    revision,
    graph,
    projects.map((project) => project.root),
  );
  const configs = new Map<string, { patterns: string[]; parent?: string }>();
  for (let pending = [...first.values()]; pending.length > 0;) {
    const files = [...new Set(pending)].flatMap((file) => (file === undefined || configs.has(file) ? [] : file));
    const contents = await revision.read(files);
    pending = files.map((file) => {
      const json = parseObject(file, contents.get(file));
      const parent = typeof json.extends === 'string' ? resolveConfig(graph, file, json.extends) : undefined;
      configs.set(file, {
        parent,
        patterns: asList(json.operationSettings).flatMap((operation) =>
          textsIn(asObject(operation).dependsOnAdditionalFiles),
        ),
      });
      return parent;
    });
  }
  return new Map(
    projects.map(({ name, root }) => {
      const chain = new Set<string>();
      for (let file = first.get(root); file !== undefined && !chain.has(file); file = configs.get(file)?.parent) {
        chain.add(file);
      }
      // Wherever a pattern is written, it starts at the project.
      const globs = [...chain]
        .flatMap((file) => configs.get(file)?.patterns ?? [])
        .flatMap(withoutPathsInBraces)
        .flatMap((pattern) => globFrom(root, pattern) ?? []);
      return [name, [...globs, ...[...chain].map((file) => ({ base: file, pattern: '' }))]];
    }),
  );
}
