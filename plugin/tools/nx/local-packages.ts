import type { ProjectGraph } from '../../core/model/graph';
import { reachFrom } from '../../core/model/selectors';
import { objectIfValid } from '../../core/profiles/json';
import { readOne, type Revision } from '../../core/revision/revision';
import { childOf, parentOf, resolveInside } from '../../core/support/paths';
import { asObject, asText, textsIn, type Json } from '../../core/support/values';

/** Gives the folders that loading a workspace package or path alias takes: its project's, and its dependencies'. */
export async function localPackages(
  revision: Revision,
  graph: ProjectGraph,
  manifests: ReadonlyMap<string, Json>,
): Promise<(specifier: string) => string[]> {
  const file = childOf(graph.root, rootTsconfigOf(revision, graph.root));
  const tsconfig = objectIfValid(file, await readOne(revision, file));
  const { paths, baseUrl } = asObject(tsconfig.compilerOptions);
  const base = resolveInside(graph.root, asText(baseUrl) ?? '.') ?? graph.root;
  const targets = new Map<string, string | undefined>([
    ...[...manifests].map(([folder, manifest]) => [asText(manifest.name) ?? '', folder] as const),
    ...Object.entries(asObject(paths)).map(
      ([alias, to]) => [alias.replace(/\/\*$/, ''), resolveInside(base, textsIn(to)[0] ?? '..')] as const,
    ),
  ]);
  return (specifier) => {
    let name = specifier;
    while (name !== '' && !targets.has(name)) name = parentOf(name);
    const target = specifier.startsWith('.')
      ? resolveInside(graph.root, specifier)
      : name
        ? targets.get(name)
        : undefined;
    const owner = target === undefined ? undefined : graph.ownerOf(target);
    if (!owner || owner.root === graph.root) return [];
    return [...reachFrom(graph, [owner.name], 'dependency').keys()].flatMap(
      (project) => graph.get(project)?.root ?? [],
    );
  };
}

export function rootTsconfigOf(revision: Revision, root: string): string {
  return revision.isFile(childOf(root, 'tsconfig.base.json')) ? 'tsconfig.base.json' : 'tsconfig.json';
}
