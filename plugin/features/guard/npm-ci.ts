// `npm ci` empties the node_modules of the root and of each member. But npm also puts those of the folders between them on
// a script's PATH, and leaves those alone. A program that lists such a folder would take ours for a member, though.
import { baseName, parentOf } from '../../core/support/paths';
import { unique } from '../../core/support/text';
import { textsIn } from '../../core/support/values';
import type { Workspace } from '../../core/workspace/tool';
import type { Manager } from '../../tools/managers/manager';
import type { GuardedMember } from './record';

const LISTS_NOTHING = ['*.md', '*package.json', '*package-lock.json', '*lerna.json', '.github'];

/** Matches the folder's name as a whole string, and a wildcard for all in it. Git and JavaScript read it alike. */
function listingOf(folder: string): string {
  const name = baseName(folder).replace(/[^\w-]/g, '.');
  return `['"\`/]${name}/?['"\`]([^:]|$)|${name}/[*]/?(['"\` ;)]|$)`;
}

export async function shimFoldersFor(
  { repo, workspaceRoot }: Workspace,
  { manifest }: Manager,
  members: readonly GuardedMember[],
): Promise<string[]> {
  const parents = unique(members.flatMap(({ root, programs }) => (programs.length > 0 ? parentOf(root) : [])));
  const isListed = async (folder: string): Promise<boolean> => {
    const skipped = [...LISTS_NOTHING.map((name) => `:(exclude)${name}`), `:(exclude,literal)${folder}`];
    const { exitCode } = await repo.git.attempt(['grep', '-qIE', '-e', listingOf(folder), '--', ...skipped]);
    return exitCode !== 1 || textsIn(manifest.scripts).some((text) => new RegExp(listingOf(folder)).test(text));
  };
  const found: string[] = [];
  for (const folder of parents) if (folder !== workspaceRoot && !(await isListed(folder))) found.push(folder);
  return found;
}
