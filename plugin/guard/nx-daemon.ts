import * as path from 'node:path';
import { exists, readText, remove, writeAtomically } from '../support/disk';
import { linkOnTheWay } from '../support/links';
import { childOf } from '../support/paths';
import { nxDataFolder } from '../workspaces/nx/installed';
import type { Guard } from './record';

const DAEMON_OFF = 'monosparse has turned the daemon off, since a link keeps it from guarding the nx command here.';

/** The daemon answers from its memory, and calls no plugin. So it may run only where a front stands before the command. */
export function fitDaemon(workspace: string, guard: Guard | undefined): void {
  const file = path.join(nxDataFolder(workspace), 'd', 'disabled');
  const { manager, workspace: folder = '', policy } = guard?.record ?? {};
  const lacksFront =
    guard && manager && policy !== 'skip' && linkOnTheWay(guard.root, childOf(folder, 'node_modules/.bin'));
  if (lacksFront && process.env.NX_DAEMON !== 'false' && !exists(file)) writeAtomically(file, DAEMON_OFF);
  if (!lacksFront && readText(file) === DAEMON_OFF) remove(file);
}
