// `"implicitDependencies": ["*"]` would take our project too. Nx joins that list with the one that a plugin gives.
import * as path from 'node:path';
import { objectOnDisk } from '../../core/profiles/json';
import { readText } from '../../core/support/disk';
import { asObject, textsIn, type Json } from '../../core/support/values';
import { GRAPH_FILE, parseGraphFile } from '../../tools/nx/graph-file';
import { takesPluginProject } from '../../tools/nx/plugin-project';

function declaredIn(folder: string): string[] {
  const read = (name: string): Json => objectOnDisk(path.join(folder, name));
  return textsIn([read('project.json').implicitDependencies, asObject(read('package.json').nx).implicitDependencies]);
}

/** The graph file names the few projects worth reading. A fault in any of these files is for others to report. */
export function withoutEdgesTo(name: string, workspace: string): Record<string, { implicitDependencies: string[] }> {
  try {
    const text = readText(path.join(workspace, GRAPH_FILE)) ?? '';
    const projects = text.includes('implicit')
      ? Object.values(parseGraphFile(GRAPH_FILE, Buffer.from(text)).projects)
      : [];
    const roots = projects
      .filter(({ edges = {} }) => Object.values(edges).some((types) => types.includes('implicit')))
      .map(({ root }) => root)
      .filter((root) =>
        takesPluginProject(
          declaredIn(path.join(workspace, root)).filter((pattern) => !pattern.startsWith('!')),
          name,
        ),
      );
    return Object.fromEntries(roots.map((root) => [root, { implicitDependencies: [`!${name}`] }]));
  } catch {
    return {};
  }
}
