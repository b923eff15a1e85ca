// From a plan to the files of an export.
import { PROJECT_MANIFESTS } from '../../core/model/graph';
import { reachFrom } from '../../core/model/selectors';
import { SUBMODULE_MODE, type TreeEntry } from '../../core/model/tree';
import type { ReasonedPlan } from '../../core/plan/work-out';
import { decodeText } from '../../core/profiles/decode';
import { objectIfValid } from '../../core/profiles/json';
import { withJsonValue } from '../../core/profiles/json-edit';
import { childOf, parentOf, resolveInside } from '../../core/support/paths';
import { asList, asObject } from '../../core/support/values';
import type { Workspace } from '../../core/workspace/tool';
import { exportNx } from './tools/nx';
import { exportMembers } from './tools/packages';
import { NOTHING_ADDED, type ExportParts } from './tools/parts';
import { exportRush } from './tools/rush';

const PARTS_BY_TOOL = { nx: exportNx, rush: exportRush, packages: exportMembers, folders: exportMembers };

export interface Contents extends Pick<ExportParts, 'rewritten' | 'lockfile' | 'builders'> {
  entries: TreeEntry[];
  /** The paths among those that an install reads. A submodule stands for all its files. */
  forInstall: ReadonlySet<string>;
}

/** A project whose manifest is in the export would break the graph without the manifests of its dependencies. */
function manifestsOfStrays({ graph, layout }: ReasonedPlan, { revision: { tree } }: Workspace): string[] {
  const manifestsOf = (name: string): string[] =>
    PROJECT_MANIFESTS.map((file) => childOf(graph.rootOf(name), file)).filter((file) => tree.isFile(file));
  const present = graph.where(
    ({ name, root }) => layout.hasFolder(root) && manifestsOf(name).some((file) => layout.holds(file)),
  );
  return [...reachFrom(graph, present, 'dependency').keys()].flatMap(manifestsOf);
}

/** The root's tsconfigs, less their references to projects that are left out. `tsc -b`, Vite and Nx would stop at those. */
async function prunedReferences(workspace: Workspace, paths: ReadonlySet<string>): Promise<[string, string][]> {
  const { tree } = workspace.revision;
  const files = tree.children(workspace.workspaceRoot).entries.map(({ path }) => path);
  const configs = files.filter((file) => paths.has(file) && /(^|\/)tsconfig[^/]*\.json$/.test(file));
  const contents = await workspace.revision.read(configs);
  return [...contents].flatMap(([file, bytes]): [string, string][] => {
    const references = asList(objectIfValid(file, bytes).references);
    const kept = references.filter((reference) => {
      const target = resolveInside(parentOf(file), String(asObject(reference).path)) ?? '';
      return [target, childOf(target, 'tsconfig.json')].every((config) => paths.has(config) || !tree.isFile(config));
    });
    return kept.length < references.length ? [[file, withJsonValue(decodeText(bytes), ['references'], kept)]] : [];
  });
}

export async function contentsOf(workspace: Workspace, plan: ReasonedPlan): Promise<Contents> {
  const { tree } = workspace.revision;
  const entriesAt = (files: readonly string[]): TreeEntry[] => files.flatMap((file) => tree.entry(file) ?? []);
  const strays = entriesAt(manifestsOfStrays(plan, workspace));
  const layout = plan.layout.plus({ files: strays.map(({ path }) => path) });
  // A selection of files alone is just those files.
  const { installFiles, installFolders, ...parts } = plan.loaded
    ? await PARTS_BY_TOOL[workspace.tool.kind](workspace, { projects: plan.held, uses: plan.uses, layout })
    : NOTHING_ADDED;
  const forInstall = [
    ...entriesAt([...installFiles, ...installFolders]),
    ...installFolders.flatMap((folder) => tree.entriesUnder(folder)),
  ];
  const byPath = new Map([...layout.entriesIn(tree), ...forInstall].map((entry) => [entry.path, entry]));
  const references = plan.loaded ? await prunedReferences(workspace, new Set(byPath.keys())) : [];
  return {
    ...parts,
    // A submodule is taken only where it was asked for, and not for lying beside a folder that was.
    entries: [...byPath.values()].filter(
      ({ path, mode }) => mode !== SUBMODULE_MODE || layout.holdsWhole(path) || installFolders.includes(path),
    ),
    forInstall: new Set(forInstall.map(({ path }) => path)),
    rewritten: new Map([...parts.rewritten, ...references]),
  };
}
