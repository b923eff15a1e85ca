import * as fs from 'node:fs';
import * as path from 'node:path';
import { withJsonValue } from '../../core/profiles/json-edit';
import { badInput } from '../../core/support/errors';
import { asObject } from '../../core/support/values';
import type { Diagnosis, Workspace } from '../../core/workspace/tool';
import { LOCKFILES, readManager } from '../../tools/managers/detect';
import { managerProgram } from '../../tools/managers/program';
import { computeGraph } from '../../tools/nx/compute-graph';
import { GRAPH_FILE } from '../../tools/nx/graph-file';
import { inheritedNxJson } from '../../tools/nx/installed';
import { hasOurPlugin, readNxJsonAt } from '../../tools/nx/nx-json';
import { pluginProjectName } from '../../tools/nx/plugin-project';
import type { PackageSpec, SetUpEdits } from './edits';
import { freeProjectName, nxSetUpEdits, releaseListsToAmend } from './nx-edits';

/** `way` leads from the manifest to the workspace. */
function keptSpec(edits: SetUpEdits, { spec, tarball }: PackageSpec, way: string): string {
  return tarball ? `file:${way}.sparse/${edits.addTarball('.sparse', tarball)}` : spec;
}

async function addPackage(workspace: Workspace, edits: SetUpEdits, source: PackageSpec): Promise<void> {
  const manager = await readManager(workspace.revision, workspace.workspaceRoot);
  if (!manager) {
    throw badInput('This workspace has no package.json, and nx.json has no "installation".', 'Run "nx init" first.');
  }
  ['package.json', ...LOCKFILES].forEach((file) => edits.watch(file));
  const program = await managerProgram(workspace, manager);
  await edits.run([...program, ...manager.kind.install.add, `monosparse@${keptSpec(edits, source, '')}`]);
}

/** With no package.json, Nx's wrapper installs the plugins that nx.json lists into `.nx/installation`. */
async function addToInstallation(edits: SetUpEdits, source: PackageSpec): Promise<void> {
  const spec = keptSpec(edits, source, '../../');
  edits.write('nx.json', withJsonValue(edits.read('nx.json') ?? '{}', ['installation', 'plugins', 'monosparse'], spec));
  if (edits.read('.nx/nxw.js') !== undefined) await edits.run([process.execPath, '.nx/nxw.js', '--version']);
}

export async function setUpNx(workspace: Workspace, edits: SetUpEdits, source: PackageSpec): Promise<void> {
  const { installation } = await readNxJsonAt(workspace.revision, workspace.workspaceRoot);
  if (installation) {
    if (source.isExplicit || !asObject(asObject(installation).plugins).monosparse) {
      await addToInstallation(edits, source);
    }
  } else if (source.isExplicit || !fs.existsSync(path.join(edits.folder, 'node_modules', 'monosparse'))) {
    await addPackage(workspace, edits, source);
  }
  const graph = await computeGraph(workspace);
  const read = (file: string): string | undefined => edits.read(file);
  const texts = nxSetUpEdits(read, inheritedNxJson(edits.folder), freeProjectName(graph.projects));
  texts.forEach((content, file) => edits.write(file, content));
  if (graph.changed || graph.isOlderFormat) edits.write(GRAPH_FILE, graph.text);
}

export async function checkNxSetUp({ revision, workspaceRoot }: Workspace): Promise<Diagnosis | undefined> {
  const nxJson = await readNxJsonAt(revision, workspaceRoot);
  if (!hasOurPlugin(nxJson)) return undefined;
  const cure = 'monosparse init';
  const name = pluginProjectName(nxJson);
  const [list] = releaseListsToAmend(nxJson, name);
  return list && { message: `${list.location.join('.')} in nx.json takes the plugin's project, ${name}.`, cure };
}
