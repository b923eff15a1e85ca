// YAML, by the parser that pnpm and Yarn use.
import { DEFAULT_SCHEMA, loadAll, Type, YAMLException } from 'js-yaml';
import { decodeText } from '../profiles/decode';
import { badInput, explain } from '../support/errors';
import { lineWith } from '../support/text';
import { isTooDeep } from '../support/values';
import type { Data, Keys } from './config-data';

/** For a tool's own tags, such as CloudFormation's `!Ref`. */
const WITH_ANY_TAG = DEFAULT_SCHEMA.extend(
  (['scalar', 'sequence', 'mapping'] as const).map((kind) => new Type('!', { kind, multi: true })),
);

/** The parser keeps no positions, so the keys are looked for one after another, and then the value. */
function lineOf(text: string, root: unknown, keys: Keys): number {
  let [from, value] = [0, root];
  for (const key of keys) {
    if (typeof key === 'string') from = Math.max(from, text.indexOf(key, from));
    value = (value as Record<string, unknown> | undefined)?.[key];
  }
  const start = typeof value === 'string' ? (value.split('\n')[0] ?? '') : '';
  return lineWith(text, text.includes(start, from) ? start : '', from);
}

function parse(bytes: Buffer, schema = DEFAULT_SCHEMA): Data {
  const text = decodeText(bytes).replace(/\r(?!\n)/g, '\n');
  const [value] = loadAll(text, undefined, { schema, json: true });
  return { value, lineOf: (keys) => lineOf(text, value, keys) };
}

/** The parser notices a conflict marker or an unknown tag only further on. */
function faultLine({ reason, mark: { buffer, position, line } }: YAMLException): number {
  if (buffer.includes('\n<<<<<<< ')) return lineWith(buffer, '\n<<<<<<< ') + 1;
  return reason.startsWith('unknown tag') ? buffer.slice(0, position).trimEnd().split('\n').length : line + 1;
}

/** Throws the parser's own error. */
export function configYaml(bytes: Buffer): Data {
  return parse(bytes, WITH_ANY_TAG);
}

/** For a file that the graph is read from, where half an answer would be a wrong one. */
export function checkedYaml(file: string, bytes: Buffer): Data {
  let data: Data;
  try {
    data = parse(bytes);
  } catch (error) {
    const [place, cause] =
      error instanceof YAMLException ? [`:${faultLine(error)}`, error.reason] : ['', explain(error)];
    throw badInput(
      `${file}${place}: syntax error: ${cause}.`,
      'Mend the syntax there. A pattern that starts with "*" or "!" needs quotes.',
    );
  }
  if (isTooDeep(data.value)) {
    throw badInput(`${file} is nested too deeply, or its aliases repeat too much.`, 'Flatten it.');
  }
  return data;
}
