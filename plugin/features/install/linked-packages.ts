// Tools link a new worktree's node_modules to another checkout's. An install would then change that other one's packages.
import type { Repository } from '../../core/git/repository';
import { refusal } from '../../core/support/errors';
import { linkLeadingOut } from '../../core/support/links';
import { childOf } from '../../core/support/paths';
import { inlineList, shellWord, sortedUnique } from '../../core/support/text';

/** Where the managers and Rush install, beside a package.json or rush.json. */
const INSTALL_FOLDERS = ['node_modules/.bin', 'node_modules/.pnpm', 'common/temp'];

/** `folders` are those of the workspace and its projects. */
export function linkedPackages({ root }: Repository, folders: readonly string[]): string[] {
  const places = folders.flatMap((folder) => INSTALL_FOLDERS.map((name) => childOf(folder, name)));
  return sortedUnique(places.flatMap((place) => linkLeadingOut(root, place) ?? []));
}

export function checkOwnPackages(repo: Repository, folders: readonly string[]): void {
  const links = linkedPackages(repo, folders);
  if (links.length === 0) return;
  throw refusal(
    `An install would write outside this worktree, through the link ${inlineList(links)}.`,
    `Nothing was installed. For packages of its own, run this in ${repo.root}: rm -- ${links.map(shellWord).join(' ')} && monosparse install`,
    links,
  );
}
