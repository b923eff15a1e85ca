// Finds and stops the `nx` process that the user started. A plugin runs in that process, in a worker, or in the daemon.
import * as fs from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { listFolder, pathInside } from '../../core/support/disk';
import { commandLineOf, fromScript, identify } from '../../core/support/processes';
import { RUNNER_ALLOWED } from '../../core/support/variables';
import { withWorkspaceForTool } from '../../core/workspace/open-workspace';
import { programName } from '../../tools/common/launchers';
import { nxMajor } from '../../tools/nx/installed';
import { worksOnFiles } from '../../tools/nx/nx-arguments';
import { findLack, type Lack } from './command-needs';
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

/** Undefined on systems other than Linux, which have no /proc. */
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
function clientOfWorker(): Client | undefined {
  const found = owner();
  return IS_HELPER.test(found.script) ? undefined : found;
}

/** Only newer releases of Nx pass `argv`, and none passes the folder or the variables, so the process is looked up. */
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

/**
 * `nx exec`, `nx release`, generators and migrations run no task, and so call no hook for one. Where no front has stood
 * before Nx, only the making of the graph is left to stop them.
 */
export async function guardCommandWithoutTasks(workspace: string, guard: Guard): Promise<void> {
  const client = clientOfWorker();
  if (!client || programName(client.script) !== 'nx' || !worksOnFiles(client.args)) return;
  if (isAllowed(RUNNER_ALLOWED) || guard.record.policy === 'skip') return;
  const words = ['nx', ...client.args];
  const lack = await withWorkspaceForTool({ cwd: workspace }, (opened) => findLack(opened, guard.record, words));
  if (!lack) return;
  const stop = await stopClient(lack, client, guard);
  // Older Nx says only that it failed to process the graph.
  if (nxMajor(workspace) < 24) process.stderr.write(`${stop.message}\n`);
  throw stop;
}
