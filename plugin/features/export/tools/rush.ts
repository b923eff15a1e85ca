// What Rush needs to install and build an export. It checks its lockfile against every project, so that stays whole.
import { decodeText } from '../../../core/profiles/decode';
import { objectAt, parseObject } from '../../../core/profiles/json';
import { withRushValue } from '../../../core/profiles/json-edit';
import { readOne } from '../../../core/revision/revision';
import { childOf } from '../../../core/support/paths';
import { asList, asObject } from '../../../core/support/values';
import type { Workspace } from '../../../core/workspace/tool';
import { rushInstaller } from '../../../tools/rush/install';
import { RUSH_PLUGINS_FILE } from '../../../tools/rush/plugin-files';
import { readRushProjects } from '../../../tools/rush/rush-json';
import { addedFor, withoutScripts, type Exported, type ExportParts } from './parts';

const INSTALL_FOLDERS = ['config', 'scripts', 'autoinstallers', 'pnpm-patches'];

/** Rush would install our plugin before each command, though there is no checkout to guard. */
async function withoutOurPlugin({ revision, workspaceRoot }: Workspace): Promise<[string, string][]> {
  const file = childOf(workspaceRoot, RUSH_PLUGINS_FILE);
  const bytes = await readOne(revision, file);
  const plugins = asList(parseObject(file, bytes).plugins);
  const others = plugins.filter((plugin) => asObject(plugin).packageName !== 'monosparse');
  return bytes && others.length < plugins.length ? [[file, withRushValue(decodeText(bytes), ['plugins'], others)]] : [];
}

/** With its build cache on, Rush refuses to build outside a Git repository. */
async function withoutBuildCache({ revision, workspaceRoot }: Workspace): Promise<[string, string][]> {
  const file = childOf(workspaceRoot, 'common/config/rush/build-cache.json');
  const bytes = await readOne(revision, file);
  const isOn = bytes && parseObject(file, bytes).buildCacheEnabled === true;
  return isOn ? [[file, withRushValue(decodeText(bytes), ['buildCacheEnabled'], false)]] : [];
}

export async function exportRush(workspace: Workspace, { projects: held }: Exported): Promise<ExportParts> {
  const { revision, workspaceRoot: root } = workspace;
  const { tree } = revision;
  const rushFile = childOf(root, 'rush.json');
  const projects = await readRushProjects(revision, root, await objectAt(revision, rushFile));
  const names = new Set(held.map(({ name }) => name));
  const manifests = projects.flatMap(({ name, root: folder, manifest: data }) => {
    const own = data && { file: childOf(folder, 'package.json'), manifest: asObject(data.value), data };
    return own ? (names.has(name) ? own : withoutScripts(own)) : [];
  });
  const configs = tree.entriesUnder(childOf(root, 'common/config')).map(({ path }) => path);
  const settings = configs.filter((file) => /\/(pnpm-config\.json|\.pnpmfile\.cjs)$/.test(file));
  const added = await addedFor(workspace, manifests, [rushFile, ...settings]);
  const lockfile = configs.find((file) => /lock\.|shrinkwrap/.test(file) && rushInstaller.isLockfile(file));
  const common = INSTALL_FOLDERS.map((name) => childOf(root, `common/${name}`));
  const subspaces = projects.map((project) => childOf(project.root, 'subspace'));
  const edited = [...(await withoutOurPlugin(workspace)), ...(await withoutBuildCache(workspace))];
  return {
    ...added,
    installFolders: [...added.installFolders, ...common, ...subspaces],
    rewritten: new Map([...added.rewritten, ...edited]),
    lockfile: lockfile === undefined ? undefined : { path: lockfile, isPruned: false },
  };
}
