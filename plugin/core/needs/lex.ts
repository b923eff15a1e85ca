// The imports, relative paths and plugins in a source file or a stylesheet. There are many such files, so none is parsed:
// a pattern finds what looks like one, and a tokenizer then rules out what stands in a comment or in another string.
import jsTokens from 'js-tokens';
import { LIMITS } from '../support/limits';
import { HERE, UNKNOWN, type Use } from './mention';

export interface Lexed {
  text: string;
  use: Use;
  line: number;
}

/** `offset` is where its token starts. */
type Candidate = Omit<Lexed, 'line'> & { offset: number };

const STYLESHEET = /\.(p?css|s[ac]ss|less|styl)$/;
/** These are not JavaScript throughout, so the tokenizer cannot tell where a comment is. */
const MARKUP = /\.(vue|svelte|astro|mdx|html)$/;

/** A match beyond this offset is accepted without the tokenizer's check. */
const TOKENIZED_AT_MOST = 256 * 1024;

const CALLS = String.raw`import|require(?:\.resolve|Actual)?|meta\.resolve|(?:doM|m)ock|importActual`;
const IMPORT = new RegExp(
  String.raw`(?:(?<![\w.$])(?:from|import)\s*|\b(?:${CALLS})\s*\(\s*(?:\/\*[^*]{0,200}\*\/\s*)?)(['"\x60])([^'"\x60\n]{1,1000})\1`,
  'g',
);
/** A path with `..`, together with its prefix and with the further parts that `path.join` may be given. */
const CLIMBING_PATH =
  /(['"`])(\$\{[^}\n]{0,80}\}\/|\.?\/)?(\.\.(?:\/[^'"`\n]{0,1000})?)\1((?:\s*,\s*['"][^'"\n]{1,200}['"]){0,20})/g;
/** A path that leads down from the file's folder. */
const DESCENDING_PATH =
  /(?:(?:dirname\s*[,+]|URL\()\s*['"`]\/?|['"`](?:\$\{[\w.]*dirname\}|\.)\/|url\(\s*['"]?)([\w@][^'"`()\n]{0,200})/g;
/** Build scripts and tests hand such names to a tool, which loads them. In Babel's scope the kind may be left out. */
const PLUGIN = /(['"])((?:@babel\/|(?:@[\w.-]{1,100}\/)?(?:\w{1,30}-)?(?:plugin|preset)-)[\w.-]{1,100})\1/g;
/** Each of the patterns here needs one of these, and most fixtures have none. */
const MAY_NAME = /import|from|require|resolve|[mM]ock|\.\.[/'"`]|plugin-|preset-|@babel|<reference/;
const AFTER_OWN_FOLDER = /(dirname\s*[,+]|URL\()\s*$/;
const REFERENCE = /^\/\/\/\s*<reference\s+(path|types)=["']([^"'\n]+)/gm;
/** Comments and other strings match too, so that what stands in them is passed over. */
const STYLE_RULE =
  /(?:@(import|use|forward|require|config|plugin|reference|source)\s+(?:\([\w, ]*\)\s*)?(?:url\(\s*)?|\bfrom\s+)(['"])([^'"\n]+)\2|url\(\s*['"]?(\.\.\/[^'"()\n]+)|\/\*[^]*?(?:\*\/|$(?![^]))|^[ \t]*\/\/.*|"[^"\n]*"|'[^'\n]*'/gm;

/** Drops a bundler's query from a path, and puts a mark for each part that is computed. */
function plain(written: string): string {
  return written.replace(/\$\{[^}]*\}/g, UNKNOWN).replace(/(?!^)[?#].*/, '');
}

function* scriptCandidates(source: string): Generator<Candidate> {
  const imported = new Set<number>();
  for (const { 0: all, 2: text = '', index } of source.matchAll(IMPORT)) {
    const offset = index + all.length - text.length - 2;
    imported.add(offset);
    yield { text: plain(text), use: 'import', offset };
  }
  for (const { 2: start = '', 3: path = '', 4: more = '', index: offset } of source.matchAll(CLIMBING_PATH)) {
    if (imported.has(offset)) continue;
    const before = source.slice(Math.max(0, offset - 60), offset);
    const isJoined = /(join|resolve)\((?:[^()]|\([^()]*\))*$/.test(before);
    const parts = isJoined ? Array.from(more.matchAll(/['"]([^'"]+)['"]/g), ([, part]) => part) : [];
    const base = start.includes('dirname') || AFTER_OWN_FOLDER.test(before) ? [HERE] : [];
    yield { text: plain([...base, path, ...parts].join('/')), use: 'path', offset };
  }
  for (const { 2: text = '', index: offset } of source.matchAll(PLUGIN)) {
    if (!imported.has(offset)) yield { text, use: 'plugin', offset };
  }
  for (const { 1: kind, 2: text = '', index: offset } of source.matchAll(REFERENCE)) {
    yield { text: kind === 'path' ? `./${text}` : text, use: 'import', offset };
  }
}

/** The candidates at which a string or a directive starts. The source is tokenized only as far as the last candidate. */
function inCode(source: string, candidates: readonly Candidate[], takesJsx: boolean): readonly Candidate[] {
  const last = candidates.at(-1)?.offset ?? -1;
  const doubted = new Set(candidates.map((candidate) => candidate.offset));
  let offset = 0;
  try {
    for (const { type, value } of takesJsx ? jsTokens(source, { jsx: true }) : jsTokens(source)) {
      if (offset > Math.min(last, TOKENIZED_AT_MOST)) break;
      if (/String|Template/.test(type) || value.startsWith('///')) doubted.delete(offset);
      offset += value.length;
    }
  } catch {
    // A huge literal overflows the tokenizer's stack. The candidates after it are accepted unchecked.
  }
  return candidates.filter((candidate) => !doubted.has(candidate.offset) || candidate.offset >= offset);
}

function* styleCandidates(source: string): Generator<Candidate> {
  for (const { 1: rule, 3: text, 4: url, index: offset } of source.matchAll(STYLE_RULE)) {
    const path = rule === 'source' ? text : url && plain(url.trim());
    if (path !== undefined) yield { text: `${HERE}/${path}`, use: 'path', offset };
    else if (text !== undefined) yield { text: plain(text).replace(/^(~|pkg:)/, ''), use: 'import', offset };
  }
}

/**
 * `matters` keeps the tokenizer from running for what the caller knows already, or has no use for. Undefined for a file
 * with more strings than the limit.
 */
export function lexSource(
  file: string,
  source: string,
  matters: (found: Omit<Lexed, 'line'>) => boolean = () => true,
): Lexed[] | undefined {
  const isStyle = STYLESHEET.test(file);
  if (!isStyle && !MAY_NAME.test(source)) return [];
  const candidates: Candidate[] = [];
  let left: number = LIMITS.mentions;
  for (const candidate of isStyle ? styleCandidates(source) : scriptCandidates(source)) {
    if (--left < 0) return undefined;
    if (matters(candidate)) candidates.push(candidate);
  }
  candidates.sort((one, other) => one.offset - other.offset);
  const isSure = isStyle || MARKUP.test(file) || candidates.length === 0;
  let [line, counted] = [1, 0];
  return (isSure ? candidates : inCode(source, candidates, !/\.[cm]?ts$/.test(file))).map(({ text, use, offset }) => {
    for (; counted < offset; counted++) if (source[counted] === '\n') line++;
    return { text, use, line };
  });
}

/** What a source names beneath its own folder, other than by an import. That matters only where the folder is not there whole. */
export function pathsBeneath(source: string): Lexed[] {
  let [line, counted] = [1, 0];
  return Array.from(source.matchAll(DESCENDING_PATH), ({ 1: path = '', index }): Lexed => {
    for (; counted < index; counted++) if (source[counted] === '\n') line++;
    return { text: plain(`${HERE}/${path}`), use: 'path', line };
  });
}
