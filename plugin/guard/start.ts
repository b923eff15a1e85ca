// What is about to start, and which command the user has typed for it, from the words and variables that a front hands over.
import * as path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { commandsIn, wordsOf } from '../needs/commands';
import { UNKNOWN } from '../needs/mention';
import { objectIfValid } from '../profiles/json';
import { isSamePlace, readBytes } from '../support/disk';
import { commandLineOf, fromScript, parentProcessOf } from '../support/processes';
import { asObject, asText } from '../support/values';
import { programName } from '../workspaces/launchers';
import { runnerAt } from './shim';

const MANAGER = /^(p?npm|npx|npm-cli|yarn(-[\d.]+)?|bunx?|rushx)(\.[cm]js)?$/;
const SHELL = /^((ba|da|z)?sh|monosparse|corepack)$/;
const TEST_PROGRAM = /test|jest|mocha|playwright|cypress/;
/** These keep a task's result, so a task that was skipped would pass for a success from then on. */
const CACHING_RUNNER = /^(turbo|nx|lerna|rush|install-run-rush|wireit|lage|moon|vp)$/;
const CACHING_VARIABLES = ['TURBO_HASH', 'NX_TASK_TARGET_PROJECT', 'LAGE_PACKAGE_NAME', 'MOON_TARGET'];

/** The programs that have started this one, the nearest first, for as long as they only pass a command on. */
function callers(): string[][] {
  const found: string[][] = [];
  for (let pid = process.ppid; pid > 1; pid = parentProcessOf(pid)) {
    const words = commandLineOf(pid).flatMap((word, index) => (index === 0 ? word.trim().split(' ') : word));
    const [file = '', ...args] = programName(words[0] ?? '') === 'node' ? fromScript(words) : words;
    const program = runnerAt(file) ?? programName(file);
    if (SHELL.test(program)) continue;
    found.push([program.replace(/(-cli|-[\d.]+)?\.[cm]js$/, ''), ...args]);
    if (!MANAGER.test(program)) break;
  }
  return found;
}

export interface Script {
  /** Undefined for a command that is no script of the manifest. */
  name?: string;
  args: string[];
}

/** The manager has appended the arguments to the script's text, or to its last command. */
function argumentsOf(text: string, [program = '', ...rest]: readonly string[], name: string): string[] {
  const [flag, given = '', , ...more] = rest;
  if (flag === '-c' && program.endsWith('sh')) {
    const appended = given.includes(text) ? wordsOf(given.slice(given.indexOf(text) + text.length)) : [];
    return [...appended.filter((word) => !word.includes(UNKNOWN)), ...more];
  }
  const own = new Set([...wordsOf(text), 'run', name]);
  return rest.slice(programName(program) === 'node' ? 1 : 0).filter((word) => !own.has(word));
}

/** A runner may start a script's commands without naming the script. Its own command line, as in `vp run build`, then tells. */
export function scriptIn(folder: string, words: readonly string[]): Script {
  const file = path.join(folder, 'package.json');
  const scripts = asObject(objectIfValid(file, readBytes(file)).scripts);
  const { npm_lifecycle_event: event, npm_package_json: manifest, NX_TASK_TARGET_TARGET: target } = process.env;
  // A command that a script starts in another package still has the variables of that script.
  const isOwnEvent = event !== undefined && event !== 'npx' && (!manifest || isSamePlace(manifest, file));
  if (isOwnEvent) return { name: event, args: argumentsOf(asText(scripts[event]) ?? '', words, event) };
  if (target) return { name: target, args: [] };
  const command = [programName(words[0] ?? ''), ...words.slice(1)];
  const isCommandOf = (text: string): boolean =>
    (command[1] === '-c' && command[2]?.trim() === text) ||
    commandsIn(text).some((one) => isDeepStrictEqual(one, command));
  const matching = Object.keys(scripts).filter((name) => isCommandOf(String(scripts[name])));
  // A build may depend on a test.
  const asked = command.some((word) => TEST_PROGRAM.test(path.basename(word))) ? [] : (callers()[0] ?? []);
  const named = [...command, ...asked].filter((_, at, all) => all.slice(0, at).includes('run'));
  const [name, other] = matching.length > 0 ? matching : named.filter((word) => Object.hasOwn(scripts, word));
  return { name: other === undefined ? name : undefined, args: [] };
}

export interface Caller {
  /** The command of the outermost manager or runner, where that tells all its words. */
  typed?: string[];
  keepsResults: boolean;
}

export function callerOfScript(): Caller {
  const chain = callers();
  const runner = chain.find(([program = '']) => CACHING_RUNNER.test(program));
  const outermost = chain.findLast(([program = '']) => MANAGER.test(program));
  return {
    // npm replaces its command line with a title that has no flags.
    typed: runner ?? (outermost?.[0]?.startsWith('np') ? undefined : outermost),
    keepsResults: runner !== undefined || CACHING_VARIABLES.some((name) => process.env[name]),
  };
}

/** A task runner's command line as it would be typed, from that of its Node process. */
export function runnerCommand(words: readonly string[]): string[] {
  const [script = '', ...args] = fromScript(words);
  // Only Rush's plugin hands over a script that has none of the runners' names.
  return [runnerAt(script) ?? 'rush', ...args];
}
