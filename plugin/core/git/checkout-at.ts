// A quick look at the checkout around a folder, for code that runs inside each Nx or Rush command.
import { Layout } from '../model/layout';
import type { FileTree } from '../model/tree';
import { findProgram } from '../support/programs';
import { mayBeSparse } from '../support/sparse-probe';
import { openRepository, type Repository } from './repository';
import { Git } from './run';
import { presentFiles, wronglySkippedFiles } from './status';
import { readTree } from './trees';

export interface SparseCheckout {
  repo: Repository;
  tree: FileTree;
  layout: Layout;
}

/** The Nx daemon calls us for each graph, mostly at the same commit. */
let lastTree: { commit: string; tree: FileTree } | undefined;

/** Reads the patterns and not the disk. They change before any file does, so a daemon never sees a newer disk. */
export async function sparseCheckoutAt(folder: string): Promise<SparseCheckout | undefined> {
  // Without Git, as in a container image, there is no sparse checkout either.
  if (!mayBeSparse(folder) || findProgram('git') === undefined) return undefined;
  const repo = await openRepository(new Git({ cwd: folder, config: [] }));
  const { commit } = repo.head;
  if (!commit) return undefined;
  if (lastTree?.commit !== commit) lastTree = { commit, tree: await readTree(repo, commit) };
  const { tree } = lastTree;
  const { layout } = repo;
  // Skip bits can outlive the sparse mode that set them.
  if (layout?.mode === 'full' && (await wronglySkippedFiles(repo, tree)).length === 0) return undefined;
  if (layout && layout.mode !== 'full') return { repo, tree, layout };
  return { repo, tree, layout: new Layout('files', { files: await presentFiles(repo) }) };
}
