// The `nx` process that the user started. A plugin may run in it, in a worker of it, or in the daemon's.
import * as fs from 'node:fs';
import { listFolder, pathInside } from '../support/disk';
import { programName } from '../workspaces/launchers';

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

/** The daemon is told the command line, but not the folder, nor in older releases the variables. */
export function withSurroundings(client: Client, workspace: string): Client {
  const isWanted = (pid: string): boolean => {
    try {
      return pathInside(workspace, fs.readlinkSync(`/proc/${pid}/cwd`)) !== undefined;
    } catch {
      return false;
    }
  };
  const found = listFolder('/proc')
    .filter((name) => /^\d+$/.test(name) && isWanted(name))
    .flatMap((pid) => processAt(pid) ?? [])
    .findLast(({ script, args }) => programName(script) === 'nx' && args.join('\0') === client.args.join('\0'));
  return found ?? client;
}

/** `argv` is what Nx passes, which older releases do not. */
export function findClient(workspace: string, argv: readonly string[] | undefined): Client | undefined {
  const isInClient = !IS_HELPER.test(process.argv[1] ?? '');
  const [, script, ...args] = argv ?? (isInClient ? process.argv : []);
  if (script !== undefined) return { script, args, cwd: isInClient ? process.cwd() : workspace, env: {} };
  const parent = processAt(process.ppid);
  return parent && /plugin-worker/.test(process.argv[1] ?? '') && !IS_HELPER.test(parent.script) ? parent : undefined;
}
