import { createContext, Script } from 'node:vm';
import { systemCode } from './errors';

let context: Record<string, unknown> | undefined;

/** Undefined if `work` takes longer. Only the engine itself can stop a regular expression that backtracks. */
export function withinTime<T>(milliseconds: number, work: () => T): T | undefined {
  context ??= createContext();
  context.work = work;
  try {
    return new Script('work()').runInContext(context, { timeout: milliseconds }) as T;
  } catch (error) {
    if (systemCode(error) === 'ERR_SCRIPT_EXECUTION_TIMEOUT') return undefined;
    throw error;
  }
}
