// From a file to the strings in it, by its kind. A parser is loaded only when a file needs it.
import { visit } from 'jsonc-parser';
import { SOURCE_FILE } from '../model/questions';
import { decodeText } from '../profiles/decode';
import { parseJson } from '../profiles/json';
import { withinTime } from '../support/deadline';
import { explain } from '../support/errors';
import { LIMITS } from '../support/limits';
import { baseName } from '../support/paths';
import { isTooDeep } from '../support/values';
import { dataMentions, installMentions, type Data, type Keys } from './config-data';
import { lexSource, pathsBeneath } from './lex';
import { UNKNOWN, type Mention } from './mention';
import { scriptMentions } from './shell-commands';

/** How a file is read. Of a local package's manifest, only what installs it counts. */
export type Reading = 'config' | 'source' | 'package';

export const JAVASCRIPT = /\.[cm]?[jt]sx?$/;
const YAML = /\.ya?ml$/;
const JSON_LIKE = /\.json[c5]?$|^\.\w+rc$/;
const SCRIPT = /\.(sh|bash|zsh|mk|gradle|kts|toml)$|^(Makefile|Dockerfile|\.npmrc|\.yarnrc)$|^[a-z]+(-[a-z]+)+$/;
const SMALL_BYTES = 16 * 1024;
/** Lockfiles, logs and the like are data, and large. */
const NO_CONFIG = /(^|[-.])(lock|shrinkwrap)\.|^changelog|\.(d\.ts|min\.js)$|^\.release-please|^rush-project\.json$/i;

/** A file that a tool reads for its settings, by its name alone. */
export const CONFIG_NAME =
  /[.-](config|conf|preset|workspace)(\.[\w-]+)*\.([cm]?[jt]s|json|ya?ml)$|^[jt]sconfig.*\.json$|^\.\w+rc(\.|$)|^(nx|project|package)\.json$|^\.pnpmfile\.cjs$/;

/** Whether strings can be read from a file. A file with no extension may be a script. */
export function isReadable(file: string): boolean {
  const name = baseName(file);
  return [JAVASCRIPT, YAML, JSON_LIKE, SCRIPT].some((kind) => kind.test(name)) && !NO_CONFIG.test(name);
}

/** The line of each string and number, by its keys. */
function linesIn(text: string): Map<string, number> {
  const lines = new Map<string, number>();
  visit(text, { onLiteralValue: (...[, , , line, , keys]) => void lines.set(keys().join('\0'), line + 1) });
  return lines;
}

export function jsonData(file: string, bytes: Buffer): Data {
  let lines: Map<string, number> | undefined;
  const value = parseJson(file, bytes);
  // The search for lines recurses, so a value that is nested too deeply gets line 1.
  const lineOf = (keys: Keys): number =>
    (lines ??= linesIn(isTooDeep(value) ? '' : decodeText(bytes))).get(keys.join('\0')) ?? 1;
  return { value, lineOf };
}

export async function yamlData(file: string, bytes: Buffer): Promise<Data> {
  return (await import('./yaml')).checkedYaml(file, bytes);
}

function sourceMentions(file: string, text: string): Mention[] | undefined {
  return lexSource(file, text)
    ?.concat(pathsBeneath(text).slice(0, LIMITS.mentions))
    .map((found) => ({ ...found, line: () => found.line }));
}

/** Loads the parser for a file of this kind. */
async function parserFor(
  file: string,
  bytes: Buffer,
  text: string,
  isShared: boolean,
): Promise<() => Mention[] | undefined> {
  const name = baseName(file);
  const ofData = (data: Data): Mention[] | undefined =>
    isTooDeep(data.value) ? undefined : dataMentions(name, data, isShared);
  if (JAVASCRIPT.test(name) || /^#!.*\bnode\b/.test(text)) {
    const { javascriptMentions } = await import('./javascript');
    return () => javascriptMentions(name, text);
  }
  if (YAML.test(name)) {
    const { configYaml } = await import('./yaml');
    return () => ofData(configYaml(bytes));
  }
  return JSON_LIKE.test(name) && !SCRIPT.test(name) ? () => ofData(jsonData(file, bytes)) : () => scriptMentions(text);
}

async function parseMentions(file: string, bytes: Buffer, isShared: boolean): Promise<Mention[] | undefined> {
  const text = decodeText(bytes);
  const parse = await parserFor(file, bytes, text, isShared);
  const attempt = (): Mention[] | undefined => {
    try {
      return parse();
    } catch (error) {
      if (error instanceof RangeError || explain(error).includes('nested deeper')) return undefined;
      // A file that does not parse is for its own tool to report, and is read as plain words.
      return scriptMentions(text);
    }
  };
  // A parser of code may backtrack without end on odd nesting. For a small file of data, the timer costs more than parsing.
  const isSmallData = /\.(json|ya?ml)$/.test(file) && bytes.length < SMALL_BYTES;
  return isSmallData ? attempt() : withinTime(LIMITS.parseMilliseconds, attempt);
}

/** Undefined for a file that is past the limits of size, nesting or time. */
export async function mentionsIn(
  file: string,
  bytes: Buffer,
  as: Reading,
  isShared: boolean,
): Promise<Mention[] | undefined> {
  const isSource = SOURCE_FILE.test(file);
  // A syntax tree takes a hundred times the room of its text. A bundle that is too large for one still has its imports.
  if (as === 'source' || (isSource && bytes.length > LIMITS.configBytes / 8)) {
    return !isSource ? [] : bytes.length > LIMITS.sourceBytes ? undefined : sourceMentions(file, decodeText(bytes));
  }
  if (bytes.length > LIMITS.configBytes) return undefined;
  if (as === 'package') return installMentions(dataIfValid(file, bytes));
  const mentions = await parseMentions(file, bytes, isShared);
  if (!mentions || mentions.length > LIMITS.mentions) return undefined;
  // Such a file is nothing but a list of projects, and may compute it.
  const listing: Mention = { text: UNKNOWN, use: 'listing', line: () => 1 };
  return /^\w+\.(workspace|projects)\./.test(baseName(file)) ? mentions.concat(listing) : mentions;
}

/** For a manifest that may be a test's fixture, and broken on purpose. A tool that minds will say so itself. */
export function dataIfValid(file: string, bytes: Buffer): Data {
  try {
    return jsonData(file, bytes);
  } catch {
    return { value: {}, lineOf: () => 1 };
  }
}
