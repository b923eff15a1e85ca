// Looking into parsed JSON of any shape.
import { failure } from './errors';
import { LIMITS } from './limits';

export type Json = Record<string, unknown>;

export function asObject(value: unknown): Json {
  return typeof value === 'object' && value !== null && !Array.isArray(value) ? (value as Json) : {};
}

export function asList(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

export function asText(value: unknown): string | undefined {
  return typeof value === 'string' ? value : undefined;
}

const partsOf = (value: unknown): unknown[] =>
  typeof value === 'object' && value !== null ? Object.values(value) : [];

/** Every string in a value, down to the limit of nesting. */
export function textsIn(value: unknown): string[] {
  const down = (part: unknown, depth: number): string[] => {
    if (typeof part === 'string') return [part];
    return depth > LIMITS.nesting ? [] : partsOf(part).flatMap((inner) => down(inner, depth + 1));
  };
  return down(value, 0);
}

/** Whether a value is past the limit of nesting, or of parts. YAML's aliases make a huge value of a small file. */
export function isTooDeep(value: unknown): boolean {
  let left: number = LIMITS.dataParts;
  const exceeds = (part: unknown, depth: number): boolean =>
    --left < 0 || depth > LIMITS.nesting || partsOf(part).some((inner) => exceeds(inner, depth + 1));
  return exceeds(value, 0);
}

/** Gives undefined for a damaged file. One from a newer release is an error, so that it is never overwritten. */
export function parseVersioned(file: string, text: string): unknown {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    return undefined;
  }
  if (Number(asObject(value).version) > 1) {
    throw failure(`${file} was written by a newer monosparse, and is left as it is.`, 'Upgrade monosparse.');
  }
  return value;
}

export function remembered<T>(known: Map<string, T>, key: string, make: () => T): T {
  const value = known.get(key) ?? make();
  known.set(key, value);
  return value;
}
