// The `nx` process that the user started. A plugin may run in it, in a worker of it, or in the daemon's.
import * as fs from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { absenceMessage } from '../output/absence';
import { listFolder, pathInside } from '../support/disk';
import { identify } from '../support/processes';
import { programName } from '../workspaces/launchers';

export interface Client {
  /** The script that Node runs, and its arguments. */
  script: string;
  args: string[];
  cwd: string;
  /** The variables that decide which tasks run. */
  env: NodeJS.ProcessEnv;
}

const DECIDING = [
  'NX_BASE',
  'NX_HEAD',
  'NX_DEFAULT_PROJECT',
  'NX_LEGACY_AFFECTED',
  'INIT_CWD',
  'NX_TASK_TARGET_PROJECT',
  'npm_lifecycle_event',
];
const IS_HELPER = /plugin-worker|daemon[/\\]server/;

/** Only Linux tells. */
function processAt(pid: string | number): Client | undefined {
  try {
    const fields = (name: string): string[] => fs.readFileSync(`/proc/${pid}/${name}`, 'utf8').split('\0').slice(0, -1);
    const words = fields('cmdline');
    const at = words.findIndex((word, index) => index > 0 && !word.startsWith('-'));
    const variables = fields('environ');
    const valueOf = (name: string): string | undefined =>
      variables.find((line) => line.startsWith(`${name}=`))?.slice(name.length + 1);
    return {
      script: words[at] ?? '',
      args: words.slice(at + 1),
      cwd: fs.readlinkSync(`/proc/${pid}/cwd`),
      env: Object.fromEntries(DECIDING.map((name) => [name, valueOf(name)])),
    };
  } catch {
    return undefined;
  }
}

/** The `nx` commands that run in the workspace, the latest first. */
function clientsIn(workspace: string): Client[] {
  const isInside = (pid: string): boolean => {
    try {
      return pathInside(workspace, fs.readlinkSync(`/proc/${pid}/cwd`)) !== undefined;
    } catch {
      return false;
    }
  };
  return listFolder('/proc')
    .filter((name) => /^\d+$/.test(name) && isInside(name))
    .map((pid) => identify(Number(pid)))
    .sort((a, b) => Number(b.started) - Number(a.started) || b.pid - a.pid)
    .flatMap(({ pid }) => processAt(pid) ?? [])
    .filter(({ script }) => programName(script) === 'nx');
}

/** `argv` is what Nx passes, which older releases do not. None passes the folder, and not all the variables. */
export function findClient(workspace: string, argv: readonly string[] | undefined): Client | undefined {
  const isInClient = !IS_HELPER.test(process.argv[1] ?? '');
  const [, script, ...args] = argv ?? (isInClient ? process.argv : []);
  if (script === undefined) {
    const parent = processAt(process.ppid);
    const isWorkerOfClient = process.argv[1]?.includes('plugin-worker') && parent && !IS_HELPER.test(parent.script);
    // A command calls the daemon as soon as it has started.
    return isWorkerOfClient ? parent : clientsIn(workspace)[0];
  }
  if (isInClient) return { script, args, cwd: process.cwd(), env: {} };
  return (
    clientsIn(workspace).find((client) => isDeepStrictEqual(client.args, args)) ?? {
      script,
      args,
      cwd: workspace,
      env: {},
    }
  );
}

/** The error that stops its command. `projectName` is that of our own project. */
export function stopFor(absent: readonly string[], client: Client | undefined, projectName: string): Error {
  const command =
    client && (programName(client.script) === 'nx' ? ['nx', ...client.args] : ['node', client.script, ...client.args]);
  const message = absenceMessage(absent, command, `nx run ${projectName}:checkout`);
  // Nx would print the stack.
  return Object.assign(new Error(message), { stack: message });
}
