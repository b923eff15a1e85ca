// The file and line behind what the graph file asks for, for `why`.
import { globFrom } from '../../core/model/globs';
import type { ProjectGraph } from '../../core/model/graph';
import type { Need } from '../../core/needs/need';
import { readOne } from '../../core/revision/revision';
import { childOf, parentOf } from '../../core/support/paths';
import { lineWith } from '../../core/support/text';
import type { Workspace } from '../../core/workspace/tool';
import { factOf, lacksTargets, type GraphFile } from './graph-facts';
import { graphFilePath, toProjectGraph } from './graph-file';
import { nxSkeleton } from './skeleton';

/** The offset at which the graph file has this value for a project. Format 1 has an object for each project, and later ones a line. */
function entryOf(text: string, project: string, value: string): number {
  return Math.max(
    0,
    text.indexOf(` | ${factOf(project, value)}"`),
    text.indexOf(`\n    ${JSON.stringify(project)}: {`),
  );
}

/** The needs that come from the projects' configs are traced again. One that only Nx knows of points at the graph file. */
export async function storedNeeds(
  { revision, workspaceRoot: root }: Workspace,
  file: GraphFile,
  projects: readonly string[],
): Promise<Need[]> {
  const stored = graphFilePath(root);
  const text = String((await readOne(revision, stored)) ?? '');
  const globs = [
    ...projects.flatMap((name) =>
      [file.projects[name]?.inputs ?? [], file.projects[name]?.loads ?? []]
        .flat()
        .map((glob) => ({ glob, from: entryOf(text, name, glob) })),
    ),
    ...file.skeleton.map((glob) => ({ glob, from: 0 })),
  ];
  const fromFile = globs.flatMap(({ glob, from }) => {
    const found = globFrom(root, glob);
    if (!found) return [];
    const isFile = revision.tree.isFile(found.base);
    const line = lineWith(text, `${glob}"`, from);
    return {
      folder: isFile ? parentOf(found.base) : found.base,
      isWhole: !isFile && /^$|\/|\*\*/.test(found.pattern),
      file: stored,
      line,
    };
  });
  return [
    ...(await nxSkeleton(revision, toProjectGraph(file, root), lacksTargets(file) ? undefined : file.projectFiles))
      .needs,
    ...fromFile,
  ];
}

export async function whereAwaited(
  { revision, workspaceRoot }: Workspace,
  graph: ProjectGraph,
  project: string,
  awaited: string,
): Promise<string> {
  const own = ['project.json', 'package.json'].map((name) => childOf(graph.rootOf(project), name));
  const files = [...own, childOf(workspaceRoot, 'nx.json'), graphFilePath(workspaceRoot)];
  const contents = await revision.read(files);
  for (const file of files) {
    const text = String(contents.get(file) ?? '');
    const from = entryOf(text, project, awaited);
    const part = [`"${awaited}"`, `"${awaited}:`, ` ${awaited}`].find((candidate) => text.includes(candidate, from));
    if (part !== undefined) return `${file}:${lineWith(text, part, from)}`;
  }
  return graphFilePath(workspaceRoot);
}
