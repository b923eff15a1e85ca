// Node loads this before each program that `monosparse run` starts. It notes the paths that the program looks for and does
// not find, in the file `log` beside it. It is bundled alone, and must change no result.
import fs from 'node:fs';
import Module from 'node:module';
import * as path from 'node:path';
import { fileURLToPath } from 'node:url';

/** A `read` needs the file, and a `probe` is a library asking whether it is there. A `load` may lack its extension. A `package` is a name. */
export type MissKind = 'read' | 'probe' | 'load' | 'package';
type Callable = (...args: unknown[]) => unknown;

const READS = ['readFile', 'open', 'readdir', 'opendir', 'copyFile', 'cp'];
const PROBES = ['stat', 'lstat', 'access', 'exists'];
const LIBRARY = /[\\/](node_modules|\.yarn|monosparse)[\\/]|\.pnp\.|^node:/;
const NOTED_AT_MOST = 20_000;

const LOG = path.join(__dirname, 'log');
const { openSync, writeSync, closeSync, constants } = fs;
const noted = new Set<string>();

function note(kind: MissKind, target: unknown): void {
  try {
    const file = target instanceof URL ? fileURLToPath(target) : Buffer.isBuffer(target) ? target.toString() : target;
    if (typeof file !== 'string' || noted.size > NOTED_AT_MOST || (kind === 'probe' && LIBRARY.test(file))) return;
    const line = `${JSON.stringify([kind, kind === 'package' ? file : path.resolve(file)])}\n`;
    if (noted.has(line)) return;
    noted.add(line);
    // There is no log once the run has ended, as for a daemon that it has left behind.
    const log = openSync(LOG, constants.O_WRONLY | constants.O_APPEND);
    writeSync(log, line);
    closeSync(log);
  } catch {
    // The program goes on unwatched.
  }
}

/** The repository's own code asks whether a file is there in order to act on the answer. A resolver tries many. */
function isCalledByLibrary(callee: Callable): boolean {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- It is only put back.
  const { prepareStackTrace, stackTraceLimit } = Error;
  const trace: { stack?: NodeJS.CallSite[] } = {};
  try {
    Object.assign(Error, { prepareStackTrace: (_: Error, sites: NodeJS.CallSite[]) => sites, stackTraceLimit: 1 });
    Error.captureStackTrace(trace, callee);
    return LIBRARY.test(trace.stack?.[0]?.getFileName() ?? 'node:');
  } catch {
    return true;
  } finally {
    Object.entries({ prepareStackTrace, stackTraceLimit }).forEach(([key, value]) => Reflect.set(Error, key, value));
  }
}

const isMissing = (error: unknown): boolean => (error as NodeJS.ErrnoException | null)?.code === 'ENOENT';

/** Serves the three forms of a function: the one that returns, the one that calls back, and the one that promises. */
function watch(owner: object, name: string, isProbe: boolean): void {
  const original: unknown = Reflect.get(owner, name);
  if (typeof original !== 'function') return;
  function watched(this: unknown, ...args: unknown[]): unknown {
    const [target] = args;
    const isSync = name.endsWith('Sync');
    // A probe's caller is known only now, and is mostly not asked for.
    const kindNow = (): MissKind =>
      isProbe && (LIBRARY.test(String(target)) || isCalledByLibrary(watched)) ? 'probe' : 'read';
    const kind = isSync ? undefined : kindNow();
    const missed = (): void => note(kind ?? kindNow(), target);
    const callback = args.at(-1);
    if (typeof callback === 'function' && !isSync) {
      args[args.length - 1] = function (this: unknown, ...results: unknown[]): unknown {
        if (results[0] === false || isMissing(results[0])) missed();
        return Reflect.apply(callback as Callable, this, results);
      };
    }
    try {
      const result: unknown = Reflect.apply(original as Callable, this, args);
      if (isSync && isProbe && name !== 'accessSync' && !result) missed();
      if (owner !== fs.promises) return result;
      return (result as Promise<unknown>).catch((error: unknown) => {
        if (isMissing(error)) missed();
        throw error;
      });
    } catch (error) {
      if (isMissing(error)) missed();
      throw error;
    }
  }
  const properties = Object.entries(Object.getOwnPropertyDescriptors(original)).filter(
    ([key]) => !/^(prototype|arguments|caller)$/.test(key),
  );
  for (const [key, property] of properties) Object.defineProperty(watched, key, property);
  for (const key of Object.getOwnPropertySymbols(original)) Reflect.set(watched, key, Reflect.get(original, key));
  Reflect.set(owner, name, watched);
}

/** Node's own resolver does not go through `fs`, so its errors tell what it lacked. */
function noteUnresolved(error: unknown, from = process.cwd()): void {
  const { code = '', message = '' } = (error ?? {}) as Partial<NodeJS.ErrnoException>;
  const [, name] = /^Cannot find (?:module|package) '([^']+)'/.exec(message) ?? [];
  if (!String(code).endsWith('MODULE_NOT_FOUND') || !name) return;
  if (name.startsWith('.') || path.isAbsolute(name)) note('load', path.resolve(from, name));
  else note('package', name);
}

function watchResolver(): void {
  const resolve = Reflect.get(Module, '_resolveFilename') as Callable;
  Reflect.set(Module, '_resolveFilename', function (this: unknown, ...args: unknown[]): unknown {
    try {
      return Reflect.apply(resolve, this, args);
    } catch (error) {
      noteUnresolved(error, (args[1] as Module | null)?.path);
      throw error;
    }
  });
  process.on('uncaughtExceptionMonitor', (error) => noteUnresolved(error));
}

for (const name of [...READS, ...PROBES]) {
  const isProbe = PROBES.includes(name);
  watch(fs, name, isProbe);
  watch(fs, `${name}Sync`, isProbe);
  watch(fs.promises, name, isProbe);
}
watchResolver();
Module.syncBuiltinESMExports();
