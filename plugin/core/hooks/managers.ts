// A hook manager may empty .git/hooks, pass over a hook that is there already, or point Git elsewhere. Our own folder of
// hooks outlasts all three, since it calls whatever the manager sets up. See dispatcher.ts.
import * as path from 'node:path';
import type { Repository } from '../git/repository';
import { exists, listFolder, readText } from '../support/disk';

/** How a root manifest, or the name of a file beside it, speaks of Git's hooks. */
const SIGN_OF_MANAGER = /git[-./]?hooks|hookspath|yorkie|ghooks|husky install|"husky": *\{|"pre-commit"/i;
/** These managers refuse to install while core.hooksPath is set, or install into whatever folder it names. */
const WANTS_OWN_FOLDER = /^\.?(lefthook|overcommit|pre-commit-config)[.-]/;

/** Whether to leave .git/hooks to a manager. `wereWiped` says that something has removed all our blocks from there. */
export function shouldUseDispatcher({ root, hooksDir, commonDir }: Repository, wereWiped: boolean): boolean {
  if (hooksDir !== path.join(commonDir, 'hooks')) return false;
  const names = ['', '.config'].flatMap((folder) => listFolder(path.join(root, folder)));
  const read = (name: string): string => readText(path.join(root, name)) ?? '';
  return (
    (wereWiped || SIGN_OF_MANAGER.test([...names, read('package.json')].join('\n'))) &&
    !names.some((name) => WANTS_OWN_FOLDER.test(name)) &&
    !exists(path.join(root, 'common/git-hooks')) &&
    // git-lfs puts its own pre-push where Git looks, and could not in our folder.
    !read('.gitattributes').includes('filter=lfs')
  );
}
