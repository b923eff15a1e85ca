// What is about to start, and which command the user has typed for it, from the words and variables that a front hands over.
import * as path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { onlyBuilds } from '../../core/model/fixtures';
import { UNKNOWN } from '../../core/needs/mention';
import { commandsIn, wordsOf } from '../../core/needs/shell-commands';
import { isSamePlace } from '../../core/support/disk';
import { commandLineOf, fromScript, parentProcessOf } from '../../core/support/processes';
import { asText } from '../../core/support/values';
import { FRONT_VARIABLE } from '../../core/support/variables';
import { programName } from '../../tools/common/launchers';
import { managerOfProgram } from '../../tools/managers/detect';
import { scriptsIn } from './manifest';
import { runnerAt } from './shim';

const SHELL = /^((ba|da|z)?sh|monosparse|corepack)$/;
const TEST_PROGRAM = /test|jest|mocha|playwright|cypress/;
/** These keep a task's result, so a task that was skipped would pass for a success from then on. */
const CACHING_RUNNER = /^(turbo|nx|lerna|rush|install-run-rush|wireit|lage|moon|vp)$/;
const CACHING_VARIABLES = ['TURBO_HASH', 'NX_TASK_TARGET_PROJECT', 'LAGE_PACKAGE_NAME', 'MOON_TARGET'];

/** The command lines that have led to this process, the nearest first, less the shells between them. */
function ancestorCommands(): string[][] {
  const found: string[][] = [];
  for (let pid = process.ppid; pid > 1; pid = parentProcessOf(pid)) {
    const words = commandLineOf(pid).flatMap((word, index) => (index === 0 ? word.trim().split(' ') : word));
    const [file = '', ...args] = programName(words[0] ?? '') === 'node' ? fromScript(words) : words;
    const program = runnerAt(file) ?? programName(file).replace(/(-cli|-[\d.]+)?(\.[cm]js)?$/, '');
    if (!SHELL.test(program) && String(pid) !== process.env[FRONT_VARIABLE]) found.push([program, ...args]);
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

/** The script that the user has asked for, where a manager runs this one before or after it. */
export function askedScript(folder: string, script: Script): Script {
  const name = script.name?.replace(/^(pre|post)/, '') ?? '';
  return Object.hasOwn(scriptsIn(folder), name) ? { ...script, name } : script;
}

/** The script of this package that a manager is starting. A command that another package's script starts here is none. */
export function scriptIn(folder: string, words: readonly string[]): Script {
  const { npm_lifecycle_event: name = 'npx', npm_package_json: manifest } = process.env;
  const isOwn = name !== 'npx' && (!manifest || isSamePlace(path.dirname(manifest), folder));
  return isOwn ? { name, args: argumentsOf(asText(scriptsIn(folder)[name]) ?? '', words, name) } : { args: [] };
}

/** A runner may not name the script that it starts, so this infers it from the command, or from the runner's own words. */
export function taskIn(folder: string, [program = '', ...args]: readonly string[]): string | undefined {
  const scripts = scriptsIn(folder);
  const command = [programName(program), ...args];
  const isCommandOf = (text: string): boolean =>
    (args[0] === '-c' && args[1]?.trim() === text) || commandsIn(text).some((one) => isDeepStrictEqual(one, command));
  const namedIn = (words: readonly string[] = []): string[] =>
    words.filter((word, at) => words.slice(0, at).includes('run') && Object.hasOwn(scripts, word));
  // A build may depend on a test.
  const looksLikeTest = command.some((word) => TEST_PROGRAM.test(path.basename(word)));
  const candidates = [
    Object.keys(scripts).filter((name) => isCommandOf(String(scripts[name]))),
    namedIn(command),
    looksLikeTest ? [] : namedIn(ancestorCommands()[0]),
  ].find((names) => names.length > 0);
  // Of several candidates, one that does more than build counts, since it needs the most files.
  return process.env.NX_TASK_TARGET_TARGET ?? candidates?.find((name) => !onlyBuilds(name)) ?? candidates?.[0];
}

export interface Caller {
  /** The command of the outermost manager or runner, where that tells all its words. */
  typed?: string[];
  keepsResults: boolean;
}

export function callerOfScript(): Caller {
  const all = ancestorCommands();
  const isInRunner = CACHING_VARIABLES.some((name) => process.env[name]);
  const end = all.findIndex(([program = '']) => program !== 'rushx' && !managerOfProgram(program));
  const managers = end === -1 ? all : all.slice(0, end);
  const runner = (isInRunner ? all : all.slice(end, end + 1)).find(([program = '']) => CACHING_RUNNER.test(program));
  const outermost = managers.at(-1);
  return {
    typed: runner ?? (managerOfProgram(outermost?.[0])?.scripts.hidesWords ? undefined : outermost),
    keepsResults: isInRunner || runner !== undefined,
  };
}

export const startsRunner = (words: readonly string[]): boolean =>
  programName(words[0] ?? '') === 'node' && runnerAt(fromScript(words)[0] ?? '') !== undefined;

/** A task runner's command line as it would be typed, from that of its Node process. */
export function runnerCommand(words: readonly string[]): string[] {
  const [script = '', ...args] = fromScript(words);
  // Only Rush's plugin hands over a script that has none of the runners' names.
  return [runnerAt(script) ?? 'rush', ...args];
}
