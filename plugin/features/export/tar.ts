// An export as a tar archive.
import * as fs from 'node:fs';
import * as path from 'node:path';
import type { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import type { Pack } from 'tar-stream';
import { SYMLINK_MODE } from '../../core/model/tree';
import { decodeNames, encodeNames, isUtf8, raw } from '../../core/support/names';
import { parentOf, withAncestors } from '../../core/support/paths';
import { linkTarget, type StagedFile } from './stage';

type NewEntry = Parameters<Pack['entry']>[0];

/** No time, owner or umask enters the archive. The time is not zero, which some tools take for none. */
const HEADER = { mtime: new Date('2000-01-01T00:00:00Z'), uid: 0, gid: 0 };

/** A record of an extended header starts with its own length, the digits included. */
function paxRecord(key: string, value: string): string {
  const rest = ` ${key}=${value}\n`;
  const { length } = encodeNames(rest);
  return `${length + String(length + String(length).length).length}${rest}`;
}

/** tar-stream writes names only as UTF-8, so any other goes into an extended header of our own. */
function addEntry(pack: Pack, header: NewEntry): ReturnType<Pack['entry']> {
  const { name, linkname } = header;
  if (isUtf8(name) && isUtf8(linkname ?? '')) return pack.entry({ ...HEADER, ...header });
  const extended: NewEntry = { ...HEADER, name: 'PaxHeader', type: 'file' };
  pack.entry(extended, encodeNames(paxRecord('path', name) + (linkname ? paxRecord('linkpath', linkname) : '')));
  // The library lets only a file have content, and writes the header later.
  Object.assign(extended, { type: 'pax-header' });
  return pack.entry({ ...HEADER, ...header, name: 'unnamed', linkname: linkname && 'unnamed' });
}

export async function writeTar(
  folder: string,
  files: readonly StagedFile[],
  output: Writable,
  isZipped: boolean,
  signal?: AbortSignal,
): Promise<void> {
  const pack = (await import('tar-stream')).pack();
  const fill = async (): Promise<void> => {
    for (const name of [...withAncestors(files.map((file) => parentOf(file.path)))].filter(Boolean).sort()) {
      addEntry(pack, { name: `${name}/`, type: 'directory', mode: 0o755 });
    }
    for (const { path: name, mode } of files) {
      const file = path.join(folder, name);
      if (mode === SYMLINK_MODE) {
        addEntry(pack, { name, type: 'symlink', linkname: decodeNames(linkTarget(file)), mode: 0o777 });
      } else {
        const header = { name, size: fs.statSync(raw(file)).size, mode: mode === '100755' ? 0o755 : 0o644 };
        await pipeline(fs.createReadStream(raw(file)), addEntry(pack, header));
      }
    }
    pack.finalize();
  };
  const options = { signal, end: output !== process.stdout };
  const sent = isZipped ? pipeline(pack, createGzip(), output, options) : pipeline(pack, output, options);
  await Promise.all([sent, fill()]);
}
