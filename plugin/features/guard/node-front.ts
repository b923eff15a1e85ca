// The guard's front inside a Node process: a manager's, a task runner's, or a script's under Yarn. It is bundled alone and
// copied into the git directory, where the loaders require it. Like the shims, it hands over what our command line must judge.
import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import * as path from 'node:path';
import { isMainThread } from 'node:worker_threads';
import { exists, isSamePlace } from '../../core/support/disk';
import { commandLineOf } from '../../core/support/processes';
import { STOP_FOLDER } from '../../core/support/stop-folder';
import { asObject, type Json } from '../../core/support/values';
import { FRONT_VARIABLE, RUNNER_ALLOWED } from '../../core/support/variables';
import { scriptsIn } from './manifest';
import { stopMessage } from './messages';
import { hasLostFiles } from './place-files';
import { allowing, isAllowed, readGuard, shellFile, type Guard } from './record';
import { CANNOT_JUDGE, INSTALL_EVENTS, runnerAt } from './shim';

const guardOf = (root: string): Guard | undefined => readGuard({ root, gitDir: path.resolve(__dirname, '..', '..') });

const run = async (words: readonly string[], cwd = '.', env?: NodeJS.ProcessEnv): Promise<number> =>
  (await import('../../core/support/foreground')).runInForeground(words, { cwd, env });

/** Has our command line judge the command and run it. `subject` is its package's folder, or RUNNER_ALLOWED. Gives the exit code. */
export async function handOver(
  { record }: Guard,
  subject: string,
  words: readonly string[],
  script?: string,
): Promise<number> {
  const program = record.program[1] ?? '';
  if (!exists(program)) {
    process.stderr.write(`${CANNOT_JUDGE}\n`);
    return 1;
  }
  const { NODE_OPTIONS: options } = process.env;
  return run([process.execPath, program, 'guard', subject, ...words], script && subject, {
    NODE_OPTIONS: '',
    MONOSPARSE_NODE_OPTIONS: options && `=${options}`,
    ...(script ? { npm_lifecycle_event: script } : { [FRONT_VARIABLE]: String(process.pid) }),
  });
}

const ownCommandLine = (): string[] => [process.execPath, ...process.execArgv, ...process.argv.slice(1)];

/** The root's install scripts pass. For such a script this adds to `env`, so that what it starts in the root passes too. */
function needsVerdict({ root, record }: Guard, folder: string, script: string | undefined, env: Json): boolean {
  if (isAllowed(folder)) return false;
  if (exists(path.join(folder, STOP_FOLDER))) return true;
  if (script === undefined || !isSamePlace(folder, path.join(root, record.workspace))) return false;
  if (INSTALL_EVENTS.includes(script)) Object.assign(env, allowing(folder));
  return !INSTALL_EVENTS.includes(script);
}

/** Returns only if this process may go on as it is. */
export async function guardProcess(root: string): Promise<void> {
  const guard = guardOf(root);
  if (!guard?.record.manager) return;
  const { npm_lifecycle_event: event, npm_package_json: manifest = '' } = process.env;
  const script = event === 'npx' || !exists(manifest) ? undefined : event;
  const folder = fs.realpathSync.native(script === undefined ? '.' : path.dirname(manifest));
  if (needsVerdict(guard, folder, script, process.env)) process.exit(await handOver(guard, folder, ownCommandLine()));
  if (runnerAt(process.argv[1] ?? '') && !isAllowed(RUNNER_ALLOWED)) {
    process.exit(await handOver(guard, RUNNER_ALLOWED, ownCommandLine()));
  }
}

/** `--import` makes Node load the main file as it does an ES module. Where that would fail, the process starts anew without. */
export async function guardPreloaded(root: string): Promise<void> {
  if (!isMainThread) return;
  const options = process.env.NODE_OPTIONS ?? '';
  process.env.NODE_OPTIONS = options.replace(/ ?--import=data:text\/javascript;monosparse;\S*/g, '');
  if (process.env.NODE_OPTIONS === '') delete process.env.NODE_OPTIONS;
  await guardProcess(root);
  const main = process.argv[1] ?? '';
  if (!path.isAbsolute(main) || (/^(\.[cm]?js)?$/.test(path.extname(main)) && !process.versions.pnp)) return;
  process.exit(await run(ownCommandLine()));
}

/** What Yarn tells of a script. Its variables are the very object that the script will get. */
interface YarnScript {
  cwd: string;
  args: string[];
  env: NodeJS.ProcessEnv;
}

/** A script that needs a verdict is run by another Yarn, which the guard starts. */
function yarnHooks(guard: Guard): object {
  type Executor = () => Promise<number>;
  const wrap = (execute: Executor, _project: object, _package: object, name: string, script: YarnScript): Executor => {
    // Yarn writes a path of Windows as `/C:/...`.
    const folder = fs.realpathSync.native(script.cwd.replace(/^\/(?=[A-Za-z]:)/, ''));
    if (!needsVerdict(guard, folder, name, script.env)) return execute;
    const words = [process.execPath, process.argv[1] ?? '', 'run', name, ...script.args];
    return () => handOver(guard, folder, words, name);
  };
  return { wrapScriptExecution: wrap };
}

interface Pnpmfile {
  hooks?: Partial<Record<string, (...args: unknown[]) => unknown>>;
}

const READS_LOCKFILE =
  /^(i|install|install-test|it|ci|clean-install|add|remove|rm|uninstall|un|update|up|upgrade|dedupe|prune|fetch|deploy|import|link|ln|unlink|rebuild|rb|patch.*|audit)$/;
const RUNS_SCRIPTS = /^(run|run-script|exec|test|t|start|pack|publish|-r|--recursive|-F.*|--filter.*|--parallel)$/;

/** A pnpmfile with hooks enters the lockfile by its checksum. So ours has them only for a command that leaves that alone. */
function mayAddHooks({ root, record }: Guard, words: readonly string[]): boolean {
  const scripts = { ...scriptsIn('.'), ...scriptsIn(path.join(root, record.workspace)) };
  return (
    !words.some((word) => READS_LOCKFILE.test(word)) &&
    words.some((word) => RUNS_SCRIPTS.test(word) || Object.hasOwn(scripts, word))
  );
}

function addPnpmHooks(guard: Guard, pnpmfile: Pnpmfile): void {
  // pnpm 12 is not written for Node, and starts one to load its pnpmfile. Earlier releases find the shims on PATH.
  const isInPnpm = process.argv.length > 1;
  const words = isInPnpm ? process.argv.slice(2) : commandLineOf(process.ppid).slice(1);
  if (!pnpmfile.hooks && !mayAddHooks(guard, words)) return;
  // An earlier pnpm compares that checksum before it runs a script.
  if (isInPnpm && !words.some((word) => word === 'pack' || word === 'publish')) return;
  const { updateConfig, beforePacking } = pnpmfile.hooks ?? {};
  pnpmfile.hooks = {
    ...pnpmfile.hooks,
    async updateConfig(given, ...rest) {
      const config = asObject(updateConfig ? await updateConfig(given, ...rest) : given);
      const hasOwnShell = Boolean(config.scriptShell || config.shellEmulator) || process.platform === 'win32';
      return hasOwnShell ? config : { ...config, scriptShell: shellFile(guard.home) };
    },
    beforePacking(manifest, folder, ...rest) {
      const member = guard.record.members.find(({ root }) => isSamePlace(path.join(guard.root, root), String(folder)));
      if (member && !member.canPack && exists(path.join(String(folder), STOP_FOLDER))) {
        const message = stopMessage({ lacking: [member], what: 'its pack', typed: ['pnpm', ...words], canSkip: false });
        // pnpm would print the stack.
        throw Object.assign(new Error(message), { stack: message });
      }
      return beforePacking ? beforePacking(manifest, folder, ...rest) : manifest;
    },
  };
}

/** What the loader that a team commits exports. Each manager takes its own part. */
export function connect(root: string): object {
  const found = guardOf(root);
  const guard = found?.record.manager && found;
  if (guard && hasLostFiles(guard)) {
    const env = { ...process.env, NODE_OPTIONS: '' };
    spawnSync(process.execPath, [guard.record.program[1] ?? '', 'guard'], { cwd: root, env, stdio: 'ignore' });
  }
  return {
    name: 'monosparse',
    factory: (): object => (guard ? { hooks: yarnHooks(guard) } : {}),
    pnpm: (pnpmfile: Pnpmfile): void => guard && addPnpmHooks(guard, pnpmfile),
  };
}
