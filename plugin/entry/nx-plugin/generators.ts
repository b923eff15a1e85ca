// Generators write through Nx's tree, which is what makes --dry-run work.
import { realpathSync } from 'node:fs';
import type { Tree } from '@nx/devkit';
import { selectorsIn } from '../../core/model/selection';
import { pathInside } from '../../core/support/disk';
import { explain } from '../../core/support/errors';
import { withWorkspaceForTool } from '../../core/workspace/open-workspace';
import { listChoices } from '../../features/checkout/choices';
import { draftProfile, type InitProfileOptions } from '../../features/init/new-profile';
import { freeProjectName, nxSetUpEdits } from '../../features/init/nx-edits';
import { computeGraph } from '../../tools/nx/compute-graph';
import { GRAPH_FILE } from '../../tools/nx/graph-file';
import { computeNxFacts, formatFiles, inheritedNxJson } from '../../tools/nx/installed';
import '../assemble';
import { fromNxFlags } from './selection-flags';

interface FormatOption {
  skipFormat?: boolean;
}

/** Nx prints only the message, so the next step goes into it. */
function plainly<T>(work: Promise<T>): Promise<T> {
  return work.catch((error: unknown) => Promise.reject(new Error(explain(error))));
}

export async function generateSetUp(tree: Tree, { skipFormat }: FormatOption = {}): Promise<void> {
  const graph = await plainly(withWorkspaceForTool({ cwd: tree.root }, computeGraph));
  const read = (name: string): string | undefined => tree.read(name, 'utf-8') ?? undefined;
  const texts = nxSetUpEdits(read, inheritedNxJson(tree.root), freeProjectName(graph.projects));
  texts.forEach((content, file) => tree.write(file, content));
  if (!skipFormat) await formatFiles(tree);
  // Written last, since the graph file has to keep one fact a line.
  if (graph.changed) tree.write(GRAPH_FILE, graph.text);
}

export async function generateGraph(
  tree: Tree,
): Promise<{ outOfSyncMessage: string; outOfSyncDetails: string[] } | undefined> {
  const facts = await computeNxFacts(tree.root);
  const graph = await plainly(withWorkspaceForTool({ cwd: tree.root }, (workspace) => computeGraph(workspace, facts)));
  if (!graph.changed) return undefined;
  tree.write(GRAPH_FILE, graph.text);
  return { outOfSyncMessage: `${GRAPH_FILE} does not match the project graph.`, outOfSyncDetails: graph.differences };
}

async function promptForProjects(cwd: string): Promise<string[]> {
  const { canPrompt, pick } = await import('../../features/checkout/picker');
  if (!canPrompt() || process.env.NX_INTERACTIVE === 'false' || process.env.CI === 'true') return [];
  const { choices } = await listChoices({ cwd });
  const projects = choices
    .filter((choice) => choice.kind === 'project')
    .map((choice) => ({ ...choice, selected: false }));
  return (await pick(projects)).map((choice) => choice.name);
}

export async function generateProfile(tree: Tree, flags: InitProfileOptions & FormatOption): Promise<void> {
  const options = { ...fromNxFlags(flags), cwd: tree.root };
  const isEmpty = selectorsIn(options).length === 0 && !options.includeFolder?.length && !options.fromCheckout;
  const { absolutePath, text, warnings } = await plainly(
    draftProfile(isEmpty ? { ...options, to: await plainly(promptForProjects(tree.root)) } : options),
  );
  warnings.forEach((warning) => process.stderr.write(`warning: ${warning}\n`));
  tree.write(pathInside(realpathSync(tree.root), absolutePath) ?? absolutePath, text);
  if (!flags.skipFormat) await formatFiles(tree);
}
