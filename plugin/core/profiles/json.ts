// JSON as people write it, with errors that give file:line:column.
import {
  createScanner,
  findNodeAtLocation,
  parseTree,
  printParseErrorCode,
  type Node,
  type ParseError,
} from 'jsonc-parser';
import { readOne, type Revision } from '../revision/revision';
import { readBytes } from '../support/disk';
import { badInput, type MonosparseError } from '../support/errors';
import { LIMITS } from '../support/limits';
import { coreLibrary } from '../support/rush-stack';
import { didYouMean } from '../support/text';
import { asObject, type Json } from '../support/values';
import { decodeText } from './decode';
import type { SchemaError, Validator } from './validators';

const OPTIONS = { allowTrailingComma: true };
const BAD_ESCAPES = new Set(['InvalidEscapeCharacter', 'InvalidUnicode']);

function place(file: string, text: string, offset: number): string {
  const lines = text.slice(0, offset).split(/\r\n|\r|\n/);
  return `${file}:${lines.length}:${(lines.at(-1)?.length ?? 0) + 1}`;
}

/** The parser recurses, so the depth is measured first. */
function checkNesting(file: string, text: string): void {
  const scanner = createScanner(text, true);
  for (let depth = 0; scanner.getPosition() < text.length;) {
    scanner.scan();
    const first = text.charAt(scanner.getTokenOffset());
    if (first === '[' || first === '{') depth++;
    else if (first === ']' || first === '}') depth = Math.max(0, depth - 1);
    if (depth <= LIMITS.nesting) continue;
    const at = place(file, text, scanner.getTokenOffset());
    throw badInput(`${at}: nested deeper than the limit of ${LIMITS.nesting}.`, 'Flatten the file.');
  }
}

/** In a list or a key, "docs\new" is a Windows path, not a line break. */
function stringOf(node: Node, text: string): string {
  const raw = text.slice(node.offset + 1, node.offset + node.length - 1);
  if (!raw.includes('\\')) return raw;
  if (node.parent?.children?.[0]?.value === 'description' && node.parent.type === 'property') return String(node.value);
  return raw.replace(
    /\\(["\\/])|\\u([0-9a-fA-F]{4})/g,
    (_, plain?: string, code?: string) => plain ?? String.fromCharCode(parseInt(code ?? '', 16)),
  );
}

function valueOf(node: Node | undefined, text: string): unknown {
  const children = node?.children ?? [];
  if (node?.type === 'string') return stringOf(node, text);
  if (node?.type === 'array') return children.map((child) => valueOf(child, text));
  if (node?.type !== 'object') return node?.value;
  return Object.fromEntries(
    children.map(({ children: [key, value] = [] }) => [String(valueOf(key, text)), valueOf(value, text)]),
  );
}

function parseLeniently(file: string, text: string): unknown {
  checkNesting(file, text);
  const errors: ParseError[] = [];
  const root = parseTree(text, errors, OPTIONS);
  const error = errors.find(({ error: code }) => !BAD_ESCAPES.has(printParseErrorCode(code)));
  if (!error) return valueOf(root, text);
  try {
    // Rush and Sparo read JSON5: single quotes, bare keys, unusual spaces.
    return coreLibrary().JsonFile.parseString(text);
  } catch {
    const cause = printParseErrorCode(error.error)
      .replace(/\B[A-Z]/g, ' $&')
      .toLowerCase();
    const hint = /^<{7} /m.test(text)
      ? 'Resolve the merge conflict in it.'
      : 'Mend the syntax there. Comments and trailing commas are fine.';
    const at = place(file, text, error.offset);
    throw badInput(`${at}: syntax error, ${text.trim() ? cause : 'the file is empty'}.`, hint);
  }
}

/** For other tools' files, which those tools validate. */
export function parseJson(file: string, bytes: Buffer): unknown {
  const text = decodeText(bytes);
  try {
    return JSON.parse(text);
  } catch {
    return parseLeniently(file, text);
  }
}

function schemaFailure(file: string, text: string, error: SchemaError): MonosparseError {
  const { additionalProperty: key, allowedValues } = error.params;
  const segments = error.instancePath
    .split('/')
    .slice(1)
    .map((part) => part.replaceAll('~1', '/').replaceAll('~0', '~'));
  const location = segments.map((part) => (/^\d+$/.test(part) ? Number(part) : part));
  if (key !== undefined) location.push(key);
  const root = parseTree(text, [], OPTIONS);
  const node = root && findNodeAtLocation(root, location);
  const at = place(file, text, (key === undefined ? node : node?.parent)?.offset ?? 0);
  if (key !== undefined) {
    const keys = Object.keys(error.parentSchema?.properties ?? {});
    return badInput(`${at}: unknown key "${key}".`, `${didYouMean(key, keys)}The keys here are ${keys.join(', ')}.`);
  }
  if (allowedValues) {
    const hint = `${didYouMean(String(error.data), allowedValues)}Use one of ${allowedValues.join(', ')}.`;
    return badInput(`${at}: unknown ${segments.at(-1)} ${JSON.stringify(error.data)}.`, hint);
  }
  return badInput(`${at}: ${segments.join('.') || 'the file'} ${error.message}.`, 'Correct that value.');
}

/** A merge of two edits can leave a key twice, and a parser then drops the first without a word. */
function checkKeysDiffer(file: string, text: string, node = parseTree(text, [], OPTIONS)): void {
  const seen = new Set<unknown>();
  for (const child of node?.children ?? []) {
    const key: unknown = child.type === 'property' ? child.children?.[0]?.value : child;
    if (seen.has(key)) {
      const at = place(file, text, child.offset);
      throw badInput(`${at}: the key "${String(key)}" is there twice.`, 'Join the two into one.');
    }
    seen.add(key);
    checkKeysDiffer(file, text, child);
  }
}

/** For our own formats. The caller names the type that the schema guarantees. */
export function parseChecked<T>(file: string, bytes: Buffer, validate: Validator, isHandWritten = true): T {
  const text = decodeText(bytes);
  const value = isHandWritten ? parseLeniently(file, text) : parseJson(file, bytes);
  if (isHandWritten) checkKeysDiffer(file, text);
  const error = validate(value) ? undefined : validate.errors?.[0];
  if (error) throw schemaFailure(file, text, error);
  return value as T;
}

/** The top-level object of a file that may be absent. */
export function parseObject(file: string, bytes: Buffer | undefined): Json {
  return bytes ? asObject(parseJson(file, bytes)) : {};
}

/** For a file that may be a test's fixture, and broken on purpose. A tool that minds will say so itself. */
export function objectIfValid(file: string, bytes: Buffer | undefined): Json {
  try {
    return parseObject(file, bytes);
  } catch {
    return {};
  }
}

export async function objectAt(revision: Revision, file: string): Promise<Json> {
  return parseObject(file, await readOne(revision, file));
}

export function objectOnDisk(file: string): Json {
  return parseObject(file, readBytes(file));
}

/** Empty for a file that is not there. */
export async function readTextAt(revision: Revision, file: string): Promise<string> {
  return decodeText((await readOne(revision, file)) ?? Buffer.alloc(0));
}
