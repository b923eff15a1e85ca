// Tools link a new worktree's node_modules to another checkout's. An install would then change that other one's packages.
import type { Repository } from '../git/repository';
import { refusal } from '../support/errors';
import { linkLeadingOut } from '../support/links';
import { childOf } from '../support/paths';
import { inlineList, shellWord, sortedUnique } from '../support/text';
import type { Workspace } from './tool';

/** Where the managers and Rush install, beside a package.json or rush.json. */
const INSTALL_FOLDERS = ['node_modules', 'common/temp'];

function linksBeside({ root }: Repository, folders: readonly string[]): string[] {
  const places = folders.flatMap((folder) => INSTALL_FOLDERS.map((name) => childOf(folder, name)));
  return sortedUnique(places.flatMap((place) => linkLeadingOut(root, place) ?? []));
}

/** An install may touch any project's packages, selected or not. */
export async function installFolders(workspace: Workspace): Promise<string[]> {
  const loaded = await workspace.projects().catch(() => undefined);
  return [workspace.workspaceRoot, ...(loaded?.graph.projects.map(({ root }) => root) ?? [])];
}

export async function linkedPackages(workspace: Workspace): Promise<string[]> {
  return linksBeside(workspace.repo, await installFolders(workspace));
}

export function checkOwnPackages(repo: Repository, folders: readonly string[]): void {
  const links = linksBeside(repo, folders);
  if (links.length === 0) return;
  throw refusal(
    `An install would write outside this worktree, through the link ${inlineList(links)}.`,
    `Nothing was installed. For packages of its own, run this in ${repo.root}: rm -- ${links.map(shellWord).join(' ')} && monosparse install`,
    links,
  );
}
