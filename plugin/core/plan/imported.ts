// The projects that come because files load their code, though the graph has no edge to them. Pure.
import { exclusionsOf, NO_REQUEST, type Choice, type Reason } from '../model/assemble';
import type { ProjectGraph } from '../model/graph';
import { reachFrom, type Reach } from '../model/selectors';
import type { Import } from '../needs/need';

/** The origin of those projects. They are on disk and installed, without being selected. */
export const IMPORTED = 'what files import';

/** The imports of each project's files. Those of the skeleton's files are under the empty name. */
export type Imports = ReadonlyMap<string, readonly Import[]>;

/** What one choice's projects import, with the dependencies and the imports of that. Its exclusions hold for them too. */
function importedBy(
  starts: readonly string[],
  { excludeFolders, without }: Pick<Choice['request'], 'excludeFolders' | 'without'>,
  graph: ProjectGraph,
  imports: Imports,
): Choice {
  const isLeftOut = exclusionsOf({ excludeFolders, without }, graph);
  const held = new Set(starts);
  const projects = new Map<string, Reason>();
  const reachOf = (name: string): Reach => reachFrom(graph, [name], 'dependency');
  for (const importer of held) {
    for (const { project, file, line, via, isOfSource } of imports.get(importer) ?? []) {
      if (held.has(project) || (isOfSource && reachOf(importer).has(project))) continue;
      for (const [name, step] of isLeftOut(project) ? [] : reachOf(project)) {
        if (held.has(name) || isLeftOut(name)) continue;
        held.add(name);
        projects.set(name, { origin: IMPORTED, selector: `${file}:${line}`, step, importer, via });
      }
    }
  }
  return { request: { ...NO_REQUEST, origin: IMPORTED, excludeFolders, without }, projects };
}

/** A further choice for each that imports anything, and one for the skeleton. */
export function importedChoices(choices: readonly Choice[], graph: ProjectGraph, imports: Imports): Choice[] {
  return [
    ...choices.map(({ request, projects }) => importedBy([...projects.keys()], request, graph, imports)),
    importedBy([''], NO_REQUEST, graph, imports),
  ].filter(({ projects }) => projects.size > 0);
}
