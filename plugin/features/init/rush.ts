import * as fs from 'node:fs';
import * as path from 'node:path';
import { HOOK_NAMES } from '../../core/hooks/blocks';
import { installTeamHooks } from '../../core/hooks/install';
import { parseObject } from '../../core/profiles/json';
import { withRushValue } from '../../core/profiles/json-edit';
import { remove } from '../../core/support/disk';
import { asList, asObject } from '../../core/support/values';
import type { Workspace } from '../../core/workspace/tool';
import { rushProgram } from '../../tools/rush/command';
import {
  RUSH_AUTOINSTALLER,
  RUSH_AUTOINSTALLER_NAME,
  RUSH_COPIES,
  RUSH_PLUGIN_ENTRY,
  RUSH_PLUGINS_FILE,
} from '../../tools/rush/plugin-files';
import type { PackageSpec, SetUpEdits } from './edits';

const MANIFEST = `${RUSH_AUTOINSTALLER}/package.json`;
const LOCKFILES = ['pnpm-lock.yaml', 'npm-shrinkwrap.json', 'yarn.lock'].map((name) => `${RUSH_AUTOINSTALLER}/${name}`);
const INSTALLED = `${RUSH_AUTOINSTALLER}/node_modules/monosparse`;

function writeAutoinstaller(edits: SetUpEdits, { spec, tarball, isExplicit }: PackageSpec): void {
  const text =
    edits.read(MANIFEST) ??
    `${JSON.stringify({ name: RUSH_AUTOINSTALLER_NAME, version: '1.0.0', private: true }, undefined, 2)}\n`;
  if (!isExplicit && asObject(parseObject(MANIFEST, Buffer.from(text)).dependencies).monosparse !== undefined) return;
  const version = tarball ? `file:${edits.addTarball(RUSH_AUTOINSTALLER, tarball)}` : spec;
  edits.write(MANIFEST, withRushValue(text, ['dependencies', 'monosparse'], version));
}

export async function setUpRush(workspace: Workspace, edits: SetUpEdits, source: PackageSpec): Promise<void> {
  const plugins = edits.read(RUSH_PLUGINS_FILE) ?? '{\n  "plugins": []\n}\n';
  const listed = asList(parseObject(RUSH_PLUGINS_FILE, Buffer.from(plugins)).plugins);
  const isListed = listed.some((plugin) => asObject(plugin).packageName === 'monosparse');
  const lacksAll = (files: string[]): boolean => files.every((file) => edits.read(file) === undefined);
  writeAutoinstaller(edits, source);
  if (edits.changed.length > 0 || lacksAll(LOCKFILES) || lacksAll(Object.values(RUSH_COPIES))) {
    LOCKFILES.forEach((file) => edits.watch(file));
    // A tarball may have new content under its old name.
    remove(path.join(edits.folder, RUSH_AUTOINSTALLER, 'node_modules'));
    await edits.run([...rushProgram(workspace), 'update-autoinstaller', '--name', RUSH_AUTOINSTALLER_NAME]);
    // `rush update` would copy these too, but it would install the whole workspace to do so.
    for (const [name, copy] of Object.entries(RUSH_COPIES)) {
      edits.write(copy, fs.readFileSync(path.join(edits.folder, INSTALLED, name)));
    }
  }
  // Last, since Rush does not start while a listed plugin lacks its manifest.
  if (!isListed) edits.write(RUSH_PLUGINS_FILE, withRushValue(plugins, ['plugins', -1], RUSH_PLUGIN_ENTRY));
  const teamHooks = workspace.settings.hooks === false ? undefined : workspace.tool.installedHooks?.(workspace);
  if (!teamHooks) return;
  HOOK_NAMES.forEach((hook) => edits.watch(`common/git-hooks/${hook}`));
  installTeamHooks(teamHooks);
}
