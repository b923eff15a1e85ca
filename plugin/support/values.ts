// Looking into parsed JSON of any shape.
import { failure } from './errors';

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

/** Every string in a value, at any depth. */
export function textsIn(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(textsIn) : [];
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
