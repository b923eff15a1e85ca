import * as fs from 'node:fs';
import * as path from 'node:path';
import { copyFile, exists, makeParent, remove, rename } from '../support/disk';
import { systemCode } from '../support/errors';
import { raw } from '../support/names';
import { pathsOf } from '../support/paths';
import { indentedList } from '../support/text';
import { setAsideFolder, type RescuePlace } from './places';
import type { Saved } from './snapshot';

function move(from: string, to: string): void {
  makeParent(to);
  try {
    rename(from, to);
  } catch (error) {
    // A linked worktree may be on another disk than the git directory.
    if (systemCode(error) !== 'EXDEV') throw error;
    copyFile(from, to);
    remove(from);
  }
}

/** Moves the files to a new folder, under the paths that they had, and says so. `cause` is the start of that sentence. */
export function setAside(place: RescuePlace, files: readonly Saved[], cause: string): void {
  if (files.length === 0) return;
  fs.mkdirSync(setAsideFolder(place), { recursive: true });
  const time = new Date().toISOString().replace(/\..*/, '').replaceAll(':', '-');
  const folder = fs.mkdtempSync(path.join(setAsideFolder(place), `${time}-`));
  files.forEach(({ path: file, copy }, index) => {
    const target = path.join(folder, file);
    move(copy, exists(target) ? `${target}.${index}` : target);
    // Git knows a repository by these two folders, which may have been empty.
    for (const name of file.endsWith('/.git/HEAD') ? ['refs', 'objects'] : []) {
      fs.mkdirSync(raw(path.join(target, '..', name)), { recursive: true });
    }
  });
  process.stderr.write(`monosparse: ${cause}. They are set aside in ${folder}:
${indentedList(pathsOf(files), 10)}
Move back what you need, and delete that folder.
`);
}
