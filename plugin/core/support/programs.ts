// Windows looks in the current folder first, so a `git.cmd` in the repository would run in place of Git.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { coreLibrary } from './rush-stack';

/** Nearly every command starts one of these programs. They are never scripts, so Windows needs no library for them. */
const BINARIES = ['git', 'node', 'ssh', 'ps'];

const found = new Map<string, string | undefined>();

function isProgram(file: string | undefined): boolean {
  try {
    fs.accessSync(file ?? '', fs.constants.X_OK);
    return fs.statSync(file ?? '').isFile();
  } catch {
    return false;
  }
}

/** The folders of PATH, less the relative ones, which would lead into the repository too. */
export function foldersOnPath(): string[] {
  return (process.env.PATH ?? '')
    .split(path.delimiter)
    .map((folder) => folder.replace(/^"(.*)"$/, '$1'))
    .filter((folder) => path.isAbsolute(folder));
}

export function programIn(folders: readonly string[], name: string): string | undefined {
  const files = folders.map((folder) => path.join(folder, name));
  if (process.platform !== 'win32') return files.find(isProgram);
  return files
    .map((file) => (BINARIES.includes(name) ? `${file}.exe` : coreLibrary().Executable.tryResolve(file)))
    .find(isProgram);
}

/** The absolute path of a program on PATH. A path stays as it is. */
export function findProgram(name: string): string | undefined {
  if (path.basename(name) !== name) return name;
  const key = `${name}\0${process.env.PATH}`;
  if (!found.get(key)) found.set(key, programIn(foldersOnPath(), name));
  return found.get(key);
}
