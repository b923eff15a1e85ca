import { writeAtomically } from '../../support/disk';
import type { CommonOptions } from '../context/session';
import { computeGraph } from './compute-graph';
import type { GraphResult } from './graph-result';

/** Says whether `.sparse/graph.json` is what the workspace's own Nx computes. */
export async function checkGraph(options: CommonOptions = {}): Promise<GraphResult> {
  return (await computeGraph(options)).result;
}

/** Writes `.sparse/graph.json` with the workspace's own Nx. */
export async function updateGraph(options: CommonOptions = {}): Promise<GraphResult> {
  const { result, text, absolutePath } = await computeGraph(options);
  if (result.changed) writeAtomically(absolutePath, text);
  return result;
}
