// Where an export goes: a folder, a tar file or standard output.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { exists, listFolder, lstat, remove, rename } from '../../core/support/disk';
import { badInput, refusal } from '../../core/support/errors';
import { inlineList } from '../../core/support/text';
import type { StagedFile } from './stage';
import { writeTar } from './tar';

export const STANDARD_OUTPUT = '-';

export interface Destination {
  /** Absolute, or `-`. */
  name: string;
  /** The folder to write the files into. */
  folder: string;
  finish(files: readonly StagedFile[], signal: AbortSignal | undefined): Promise<void>;
  /** Takes away all that was made. */
  abandon(): void;
}

/** Makes the folder. Gives the function that removes those that it made, as far as they are empty. */
function makeFolder(folder: string): () => void {
  const first = fs.mkdirSync(folder, { recursive: true });
  return () => {
    for (let made = folder; first !== undefined && made.startsWith(first); made = path.dirname(made)) {
      if (listFolder(made).length === 0) remove(made);
    }
  };
}

function moveUp(draft: string): void {
  const moves = listFolder(draft).map((name) => ({ from: path.join(draft, name), to: path.join(draft, '..', name) }));
  const taken = moves.map(({ to }) => to).filter(exists);
  if (taken.length > 0) {
    const hint = 'Nothing was exported. Move that away, or give --out another name.';
    throw refusal(`Another program has made ${inlineList(taken)} during the export.`, hint, taken);
  }
  moves.forEach(({ from, to }) => rename(from, to));
  remove(draft);
}

/** `temp` is an empty folder that the caller removes. */
export function openDestination(written: string, cwd: string, temp: string): Destination {
  const folder = path.join(temp, 'files');
  if (written === STANDARD_OUTPUT) {
    if (process.stdout.isTTY) {
      throw badInput('--out - writes a tar archive, and this is a terminal.', 'Pipe it, or name a file.');
    }
    return {
      name: written,
      folder,
      finish: (files, signal) => writeTar(folder, files, process.stdout, false, signal),
      abandon: () => undefined,
    };
  }
  const name = path.resolve(cwd, written);
  const ending = /\.(tar|tar\.gz|tgz)$/i.exec(written)?.[1]?.toLowerCase();
  const isEmptyFolder =
    fs.statSync(name, { throwIfNoEntry: false })?.isDirectory() && fs.readdirSync(name).length === 0;
  if (lstat(name) && (ending !== undefined || !isEmptyFolder)) {
    const what = ending === undefined ? 'already exists and is not an empty folder' : 'already exists';
    throw refusal(`${name} ${what}.`, 'Nothing was changed. Remove it, or give --out another name.', [name]);
  }
  const release = makeFolder(ending === undefined ? name : path.dirname(name));
  if (ending === undefined) {
    // Written apart and moved up at the end, so that a failure removes none of what others have put there meanwhile.
    const draft = fs.mkdtempSync(path.join(name, '.monosparse-'));
    const abandon = (): void => {
      remove(draft);
      release();
    };
    return { name, folder: draft, finish: () => Promise.resolve(moveUp(draft)), abandon };
  }
  const output = fs.createWriteStream(name, { fd: fs.openSync(name, 'wx') });
  return {
    name,
    folder,
    finish: (files, signal) => writeTar(folder, files, output, ending !== 'tar', signal),
    abandon() {
      output.destroy();
      remove(name);
      release();
    },
  };
}
