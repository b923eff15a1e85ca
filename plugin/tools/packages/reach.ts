// Follows a command line through the scripts that it starts, to every member that it needs on disk.
import { UNKNOWN } from '../../core/needs/mention';
import { commandsIn } from '../../core/needs/shell-commands';
import { MonosparseError } from '../../core/support/errors';
import { shellWord } from '../../core/support/text';
import { asObject, asText } from '../../core/support/values';
import { programName } from '../common/launchers';
import { hasScript, memberAt, movedTo } from '../managers/calls';
import { MANAGERS } from '../managers/detect';
import { programIndex } from '../managers/launched';
import type { Call, CommandReading, WhereTyped } from '../managers/manager';
import { npm } from '../managers/npm';
import { lernaCommand } from './lerna-command';
import { turboCommand } from './turbo-command';

const RUNNERS = { turbo: turboCommand, lerna: lernaCommand };
/** These read no file, or see for themselves what is absent. */
const HARMLESS = /^(echo|exit|true|false|sleep|set|export|monosparse)$/;

const isManager = (word: string): boolean => MANAGERS.some(({ program }) => program === word);

const entryOf = <T>(table: Record<string, T>, word = ''): T | undefined =>
  Object.entries(table).find(([name]) => name === programName(word))?.[1];

export async function readCommandLine(
  where: WhereTyped,
  words: readonly string[],
): Promise<CommandReading | undefined> {
  const at = programIndex(words, Object.keys(RUNNERS));
  const reading = entryOf(RUNNERS, words[at])?.(where, words.slice(0, at + 1), words.slice(at + 1));
  // Any package's script can be started with npm.
  const manager = [where.packages.manager.kind, npm].find(({ program }) => program === programName(words[0] ?? ''));
  return reading ?? manager?.readCommand(where, words.slice(1));
}

/**
 * What one command of a script starts. A program of the root may read anything. Those of a member, and of an install, read
 * what the plan has found for them, so there only the calls of other scripts count, wherever in the command they stand.
 */
async function callsOfCommand(
  where: WhereTyped,
  words: readonly string[],
  mayReadAnything: boolean,
): Promise<Call[] | 'everything'> {
  const isCaller = (word: string): boolean => isManager(word) || word in RUNNERS || ['nx', 'rush'].includes(word);
  const start = mayReadAnything && words[0] !== 'cross-env' ? 0 : words.findIndex(isCaller);
  const command = start === -1 ? [] : words.slice(start);
  const unlessServed = async (): Promise<[] | 'everything'> =>
    (await where.isServed?.(words, where.folder)) ? [] : 'everything';
  if (programIndex(command, ['nx', 'rush']) !== -1) return unlessServed();
  const reading = await readCommandLine(where, command);
  if (reading) {
    if (reading.selects && command.some((word) => word.includes(UNKNOWN))) return 'everything';
    const calls = await reading.calls().catch((error: unknown) => {
      if (error instanceof MonosparseError && error.exitCode < 128) return 'everything' as const;
      throw error;
    });
    if (calls === 'everything' || reading.selects) return calls;
    const isRootProgram = ({ kind, member }: Call): boolean => kind === 'program' && member === where.packages.root;
    if (mayReadAnything) return calls.some(isRootProgram) ? unlessServed() : calls;
    return calls.filter((call) => !isRootProgram(call));
  }
  if (mayReadAnything) return HARMLESS.test(words[0] ?? '') ? [] : unlessServed();
  // As `run-s` takes them.
  const member = memberAt(where);
  const scripts = words.slice(1).filter((word) => hasScript(member, word));
  return scripts.length === 0 ? [] : [{ kind: 'script', scripts, args: [], member }];
}

async function callsOfScript(
  start: WhereTyped,
  text: string,
  mayReadAnything: boolean,
): Promise<Call[] | 'everything'> {
  const found: Call[] = [];
  let where: WhereTyped | undefined = start;
  const commands = commandsIn(text);
  for (const words of commands) {
    if (words[0] === 'cd') {
      where = words[1]?.includes(UNKNOWN) ? undefined : where && movedTo(where, words[1]);
      if (where && memberAt(where) !== memberAt(start) && memberAt(where) !== where.packages.root) {
        found.push({ kind: 'program', scripts: [], args: [], member: memberAt(where) });
      }
      continue;
    }
    // As `concurrently` takes them.
    if (!mayReadAnything) {
      commands.push(
        ...words.filter((word) => word.length < text.length && /\s/.test(word) && words.length > 1).flatMap(commandsIn),
      );
    }
    const isAtRoot = where !== undefined && memberAt(where) === where.packages.root;
    const calls = where ? await callsOfCommand(where, words, mayReadAnything && isAtRoot) : 'everything';
    if (calls === 'everything') return calls;
    found.push(...calls);
  }
  return found;
}

/** A script that the members share starts with `cd $INIT_CWD`. Only the guard is there once a manager has set that. */
function withInitialFolder({ isServed }: WhereTyped, script: string): string {
  const folder = isServed && process.env.INIT_CWD;
  return folder ? script.replace(/("?)\$(INIT_CWD\b|\{INIT_CWD\})\1/g, () => shellWord(folder)) : script;
}

export async function callsReached(where: WhereTyped, reading: CommandReading): Promise<Call[] | 'everything'> {
  const { root } = where.packages;
  const calls = await reading.calls();
  // A program that is merely started from a member's folder, such as a release tool, may well work on all.
  if (calls === 'everything' || (!reading.selects && calls.some(({ kind }) => kind === 'program'))) return 'everything';
  const seen = new Set<string>();
  const installing = new Set<Call>();
  for (const call of calls) {
    const { member, kind, scripts, args } = call;
    const isInstall = kind === 'installs' || installing.has(call);
    if (member === root && (kind === 'program' || kind === 'files')) return 'everything';
    for (const name of scripts.flatMap((script) => [`pre${script}`, script, `post${script}`])) {
      const own = asText(asObject(member.manifest.scripts)[name]);
      const text = [own && withInitialFolder(where, own), ...(scripts.includes(name) ? args.map(shellWord) : [])].join(
        ' ',
      );
      const key = JSON.stringify([member.folder, name, isInstall]);
      if (own === undefined || seen.has(key)) continue;
      seen.add(key);
      const next = await callsOfScript({ ...where, folder: member.folder }, text, member === root && !isInstall);
      if (next === 'everything') return next;
      if (isInstall) next.forEach((one) => installing.add(one));
      calls.push(...next);
    }
  }
  return calls.filter(({ member }) => member !== root);
}
