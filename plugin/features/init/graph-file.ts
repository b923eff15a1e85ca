import * as path from 'node:path';
import { badInput } from '../../core/support/errors';
import { writeInWorktree } from '../../core/support/links';
import { withWorkspaceForTool } from '../../core/workspace/open-workspace';
import type { CommonOptions, Outcome } from '../../core/worktree/enter';

export interface GraphResult extends Outcome {
  /** The graph file, relative to the repository. */
  file: string;
  projects: string[];
  /** The number of project pairs with an edge. */
  edges: number;
  /** Whether the file differed from Nx's graph. */
  changed: boolean;
  /** `- fact` for what only the file had, `+ fact` for what only Nx has. */
  differences: string[];
}

function draftGraph(options: CommonOptions, write?: typeof writeInWorktree): Promise<GraphResult> {
  return withWorkspaceForTool(options, async (workspace) => {
    const { graphFile } = workspace.tool;
    if (!graphFile) {
      throw badInput(
        'Only an Nx workspace has a graph file, and there is no nx.json here.',
        'Other repositories need none.',
      );
    }
    const { text, isOlderFormat, companions, ...result } = await graphFile.draft(workspace);
    const { root } = workspace.repo;
    const changed = result.changed || (isOlderFormat && write !== undefined);
    if (changed) write?.(root, path.join(root, result.file), text);
    for (const [file, content] of companions) write?.(root, path.join(root, file), content);
    return { ...result, changed, warnings: workspace.warnings };
  });
}

/** Says whether `.sparse/graph.json` is what the workspace's own Nx computes. */
export function checkGraph(options: CommonOptions = {}): Promise<GraphResult> {
  return draftGraph(options);
}

/** Writes `.sparse/graph.json` with the workspace's own Nx. */
export function updateGraph(options: CommonOptions = {}): Promise<GraphResult> {
  return draftGraph(options, writeInWorktree);
}
