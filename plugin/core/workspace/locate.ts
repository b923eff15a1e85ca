// Which tool the repository uses, and in which folder. Decided from the revision alone, so a hook agrees with a command.
import * as path from 'node:path';
import type { Toolbox } from '../extensions';
import type { Session } from '../git/session';
import { SETUP_FOLDERS } from '../profiles/catalog';
import { readSettings, settingsFile } from '../profiles/settings';
import type { Revision } from '../revision/revision';
import { findFolders } from '../revision/written-paths';
import { badInput } from '../support/errors';
import { childOf, parentOf } from '../support/paths';
import type { Tool, Workspace } from './tool';

export const WORKSPACE_FILES = 'rush.json, nx.json, pnpm-workspace.yaml or package.json with "workspaces"';

type FoundWorkspace = Pick<Workspace, 'tool' | 'marker'> & { root: string };

const depthOf = (folder: string): number => (folder === '' ? 0 : folder.split('/').length);

async function workspaceAt(
  revision: Revision,
  root: string,
  tools: readonly Tool[],
): Promise<FoundWorkspace | undefined> {
  for (const tool of tools) {
    const marker = tool.markers.map((name) => childOf(root, name)).find((file) => revision.isFile(file));
    if (marker !== undefined && ((await tool.confirm?.(revision, root)) ?? true)) return { tool, root, marker };
  }
  return undefined;
}

export function shallowest(folders: readonly string[]): string[] {
  const least = folders.reduce((depth, folder) => Math.min(depth, depthOf(folder)), Infinity);
  return folders.filter((folder) => depthOf(folder) === least);
}

function isSetUp(revision: Revision, root: string): boolean {
  return SETUP_FOLDERS.some((folder) => revision.isFolder(childOf(root, folder)));
}

/** The shallowest workspaces in subfolders. If any has a profile folder beside it, only such ones count. */
async function nestedWorkspaces(revision: Revision, tools: readonly Tool[]): Promise<FoundWorkspace[]> {
  const markers = tools.flatMap((tool) => tool.markers).flatMap((name) => revision.tree.named(name));
  const roots = [...new Set(markers.map((entry) => parentOf(entry.path)))].filter(
    (root) => root !== '' && !/(^|\/)(node_modules|_*fixtures?_*|_*tests?_*|templates?|examples?)(\/|$)/.test(root),
  );
  const setUp = roots.filter((root) => isSetUp(revision, root));
  const found: FoundWorkspace[] = [];
  for (const root of shallowest(setUp.length > 0 ? setUp : roots)) {
    const workspace = await workspaceAt(revision, root, tools);
    if (workspace) found.push(workspace);
  }
  return found;
}

/** Nx and Rush are built on a package manager, so a workspace of theirs in a subfolder may win over a manager's at the root. */
async function candidateWorkspaces(revision: Revision, tools: readonly Tool[]): Promise<FoundWorkspace[]> {
  const [certain, doubtful] = [tools.filter((tool) => !tool.confirm), tools.filter((tool) => tool.confirm)];
  const top = await workspaceAt(revision, '', tools);
  if (top && certain.includes(top.tool)) return [top];
  const nested = await nestedWorkspaces(revision, certain);
  if (!top) return nested.length > 0 ? nested : nestedWorkspaces(revision, doubtful);
  return nested.length > 0 && nested.every(({ root }) => depthOf(root) === 1 || isSetUp(revision, root))
    ? nested
    : [top];
}

async function configuredWorkspace(
  revision: Revision,
  written: string,
  tools: readonly Tool[],
): Promise<FoundWorkspace> {
  const [root] = findFolders([written], `${settingsFile('')}: workspace`, { revision, bases: [''], warnings: [] });
  const found = root === undefined ? undefined : await workspaceAt(revision, root, tools);
  if (found) return found;
  throw badInput(`${settingsFile('')}: "${written}" has no ${WORKSPACE_FILES}.`, 'Correct "workspace", or remove it.');
}

export async function locateWorkspace(
  revision: Revision,
  { tools, fallback }: Toolbox,
): Promise<Omit<Workspace, keyof Session | 'revision' | 'profiles' | 'projects'>> {
  const outer = await readSettings(revision, '');
  const candidates =
    outer.workspace === undefined
      ? await candidateWorkspaces(revision, tools)
      : [await configuredWorkspace(revision, outer.workspace, tools)];
  const { root, ...found }: FoundWorkspace = (candidates.length === 1 && candidates[0]) || { tool: fallback, root: '' };
  return {
    ...found,
    workspaceRoot: root,
    pathTo: (...names) => path.join(revision.session.repo.root, root, ...names),
    homes: [...new Set([root, ''])],
    settings: root === '' ? outer : { ...outer, ...(await readSettings(revision, root)) },
    candidates: candidates.map((candidate) => candidate.root),
  };
}
