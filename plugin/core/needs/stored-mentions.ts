// The strings in files, parsed once for each version of a file.
import type { Revision } from '../revision/revision';
import { hashOf } from '../support/hash';
import { baseName } from '../support/paths';
import type { Mention } from './mention';
import { mentionsIn, type Reading } from './parse';

/** How a file is read. `shared` is for a file at the root of the workspace. */
export type Reader = Reading | `shared ${Reading}`;

interface Stored {
  mentions: (Omit<Mention, 'line'> & { line: number })[];
  /** A hash of the mentions without their lines. */
  digest: string;
}

/** A version names no path. It is left out so that a new one changes nothing. */
const VERSION = /^[\^~>=]*\d+\.\d+\.\d+[\w.+-]*$/;

/** Of the mentions that differ only in their line, the first is enough. */
function toStore(all: readonly Mention[]): Stored {
  const distinct = new Map<string, Mention>();
  for (const mention of all) {
    const { text, use, from, isOfChore, setting, replaces } = mention;
    const key = `${use} ${isOfChore} ${setting} ${replaces?.join()} ${from} ${text}`;
    if (!distinct.has(key) && !(use === 'text' && VERSION.test(text))) distinct.set(key, mention);
  }
  return {
    mentions: Array.from(distinct.values(), (mention) => ({ ...mention, line: mention.line() })),
    digest: hashOf([...distinct.keys()].join('\0')),
  };
}

/** Undefined stands for a file that is past the limits. One that is not there is left out. */
export async function mentionsOfFiles(
  revision: Revision,
  files: readonly string[],
  reader: Reader,
): Promise<Map<string, Mention[] | undefined>> {
  const as = reader.replace('shared ', '') as Reading;
  const stored = await revision.derived<Stored>(files, {
    name: reader,
    roleOf: baseName,
    derive: (file, bytes) => mentionsIn(file, bytes, as, as !== reader).then((all) => all && toStore(all)),
  });
  return new Map(
    Array.from(stored, ([file, fact]) => [file, fact?.mentions.map((one) => ({ ...one, line: () => one.line }))]),
  );
}
