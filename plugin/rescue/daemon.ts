// Git asks one file-system monitor, and that is ours. Where the user has Git's own daemon on, the question is passed on
// to it, over its socket and in Git's packets (gitprotocol-common).
import * as fs from 'node:fs';
import { connect } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { git } from './git';
import type { Place } from './places';

const SOCKET = 'fsmonitor--daemon.ipc';
const FLUSH = '0000';

/** A socket's path has to be short, so it is relative to the git directory. */
function address({ gitDir }: Place): string {
  if (process.platform === 'win32') {
    return `\\\\.\\pipe\\${fs.realpathSync.native(gitDir).replace(':', '_')}\\${SOCKET}`;
  }
  process.chdir(gitDir);
  return SOCKET;
}

/** An answer that is cut short would hide changes, so it is an error. */
function unpack(packets: Buffer): Buffer {
  const parts: Buffer[] = [];
  for (let at = 0; packets.toString('latin1', at, at + 4) !== FLUSH;) {
    const length = Number.parseInt(packets.toString('latin1', at, at + 4), 16);
    if (!(length >= 4)) throw new Error("Git's file-system monitor gave no whole answer.");
    parts.push(packets.subarray(at + 4, at + length));
    at += length;
  }
  return Buffer.concat(parts);
}

async function ask(place: Place, token: string): Promise<Buffer> {
  const socket = connect(address(place));
  socket.write(`${(Buffer.byteLength(token) + 4).toString(16).padStart(4, '0')}${token}${FLUSH}`);
  return unpack(await buffer(socket));
}

/** Gives a new token and the paths that have changed since this one. As Git does, it starts a daemon that is not running. */
export function askDaemon(place: Place, token: string): Promise<Buffer> {
  return ask(place, token).catch(() => {
    git(place, ['fsmonitor--daemon', 'start'], '', ['core.fsmonitor=true']);
    return ask(place, token);
  });
}
