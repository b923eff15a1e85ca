// The `nx` process that the user started. A plugin may run in it, in a worker of it, or in the daemon's.
import * as fs from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { listFolder, pathInside } from '../../core/support/disk';
import { commandLineOf, fromScript, identify } from '../../core/support/processes';
import { RUNNER_ALLOWED } from '../../core/support/variables';
import { programName } from '../../tools/common/launchers';
import type { Lack } from './command-needs';
import { stopMessage } from './messages';
import { handOver } from './node-front';
import { isAllowed, type Guard } from './record';

export interface Client {
  /** The script that Node runs, and its arguments. */
  script: string;
  args: string[];
  cwd: string;
  /** The variables that decide which tasks run. */
  env: NodeJS.ProcessEnv;
}

const DECIDING = ['NX_BASE', 'NX_HEAD', 'NX_DEFAULT_PROJECT', 'NX_LEGACY_AFFECTED', 'INIT_CWD'];
const IS_HELPER = /plugin-worker|daemon[/\\]server/;

/** Only Linux tells. */
function processAt(pid: string | number): Client | undefined {
  try {
    const fields = (name: string): string[] => fs.readFileSync(`/proc/${pid}/${name}`, 'utf8').split('\0').slice(0, -1);
    const [script = '', ...args] = fromScript(fields('cmdline'));
    const variables = fields('environ');
    const valueOf = (name: string): string | undefined =>
      variables.find((line) => line.startsWith(`${name}=`))?.slice(name.length + 1);
    return {
      script,
      args,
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

const isInClient = (): boolean => !IS_HELPER.test(process.argv[1] ?? '');

/** The process that Nx has loaded this plugin for: this one, or the parent of this worker. */
function owner(): Client {
  const isWorker = process.argv[1]?.includes('plugin-worker');
  const [script = '', ...args] = isWorker ? fromScript(commandLineOf(process.ppid)) : process.argv.slice(1);
  return { script, args, cwd: process.cwd(), env: {}, ...(isWorker && processAt(process.ppid)) };
}

/** Undefined in the daemon and its workers. */
export function clientOfWorker(): Client | undefined {
  const found = owner();
  return IS_HELPER.test(found.script) ? undefined : found;
}

/** `argv` is what Nx passes, which older releases do not. None passes the folder, and not all the variables. */
export function findClient(workspace: string, argv: readonly string[] | undefined): Client | undefined {
  const [, script, ...args] = argv ?? [];
  // A command calls the daemon as soon as it has started.
  if (script === undefined) return clientOfWorker() ?? clientsIn(workspace)[0];
  const found = isInClient() ? owner() : clientsIn(workspace).find((client) => isDeepStrictEqual(client.args, args));
  return found ?? { script, args, cwd: workspace, env: {} };
}

/** Gives the error that stops its command. Only inside the command itself is there still a way to ask, skip or borrow. */
export async function stopClient(lack: Lack, client: Client | undefined, guard: Guard | undefined): Promise<Error> {
  const isNx = programName(client?.script ?? '') === 'nx';
  const typed = client && (isNx ? ['nx', ...client.args] : ['node', client.script, ...client.args]);
  if (guard && typed && isNx && isInClient() && guard.record.policy !== 'stop' && !isAllowed(RUNNER_ALLOWED)) {
    process.exit(await handOver(guard, RUNNER_ALLOWED, process.argv));
  }
  const canSkip = guard?.record.policy === 'skip' ? 'by flag' : undefined;
  const message = stopMessage({ ...lack, what: 'this run', typed, canSkip }, guard?.record.checkoutCommand);
  // Nx would print the stack.
  return Object.assign(new Error(message), { stack: message });
}
