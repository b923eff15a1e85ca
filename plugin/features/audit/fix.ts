// Writes the folders that an audit found into the profile or the config.
import * as path from 'node:path';
import type { AskedSelection } from '../../core/model/selection';
import { decodeText } from '../../core/profiles/decode';
import { withJsonValue } from '../../core/profiles/json-edit';
import { settingsFile } from '../../core/profiles/settings';
import { readBytes } from '../../core/support/disk';
import { writeInWorktree } from '../../core/support/links';
import { relativeTo } from '../../core/support/paths';
import type { Workspace } from '../../core/workspace/tool';

/** Edits the one selected profile, or else the config, which serves every selection. Returns the edited file. */
export async function addFolders(
  workspace: Workspace,
  { profiles }: AskedSelection,
  folders: readonly string[],
): Promise<string> {
  const { repo, workspaceRoot, settings } = workspace;
  const profile = profiles.length === 1 ? await workspace.profiles.read(profiles[0] ?? '') : undefined;
  const { file, home } = profile ?? { file: settingsFile(workspaceRoot), home: workspaceRoot };
  const key = profile ? 'includeFolders' : 'skeletonFolders';
  const listed = (profile ? profile.includeFolders : settings.skeletonFolders) ?? [];
  const bytes = readBytes(path.join(repo.root, file));
  const added = folders.map((folder) => relativeTo(home, folder) || '.').filter((folder) => !listed.includes(folder));
  let text = bytes ? decodeText(bytes) : '{}\n';
  for (const folder of added) text = withJsonValue(text, [key, -1], folder);
  writeInWorktree(repo.root, path.join(repo.root, file), text);
  return file;
}
