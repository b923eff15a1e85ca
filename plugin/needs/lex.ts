// The imports and the relative paths in a source file or a stylesheet. There are many such files, so none is parsed:
// a pattern finds what looks like one, and a tokenizer then rules out what stands in a comment or in another string.
import jsTokens from 'js-tokens';
import { HERE, UNKNOWN, type Use } from './mention';

export interface Lexed {
  text: string;
  use: Use;
  line: number;
}

/** `offset` is that of the opening quote. */
type Candidate = Omit<Lexed, 'line'> & { offset: number };

const STYLESHEET = /\.(p?css|s[ac]ss|less|styl)$/;
/** These are not JavaScript throughout, so the tokenizer cannot tell where a comment is. */
const MARKUP = /\.(vue|svelte|astro|mdx|html)$/;

const CALLS = String.raw`import|require(?:\.resolve|Actual)?|meta\.resolve|(?:doM|m)ock|importActual`;
const IMPORT = new RegExp(
  String.raw`(?:(?<![\w.$])(?:from|import)\s*|\b(?:${CALLS})\s*\(\s*(?:\/\*[^*]{0,200}\*\/\s*)?)(['"\x60])([^'"\x60\n]{1,1000})\1`,
  'g',
);
/** With what it starts at, and with the further parts that `path.join` may be given. */
const CLIMBING_PATH =
  /(['"`])(\$\{[^}\n]{0,80}\}\/|\.?\/)?(\.\.(?:\/[^'"`\n]{0,1000})?)\1((?:\s*,\s*['"][^'"\n]{1,200}['"]){0,20})/g;
const AFTER_OWN_FOLDER = /(dirname\s*[,+]|URL\()\s*$/;
const REFERENCE = /^\/\/\/\s*<reference\s+(path|types)=["']([^"'\n]+)/gm;
/** Comments and other strings match too, so that what stands in them is passed over. */
const STYLE_RULE =
  /(?:@(import|use|forward|require|config|plugin|reference|source)\s+(?:\([\w, ]*\)\s*)?(?:url\(\s*)?|\bfrom\s+)(['"])([^'"\n]+)\2|url\(\s*['"]?(\.\.\/[^'"()\n]+)|\/\*[^]*?(?:\*\/|$(?![^]))|^[ \t]*\/\/.*|"[^"\n]*"|'[^'\n]*'/gm;

/** Without a bundler's query, and with a mark for each part that is computed. */
function plain(written: string): string {
  return written.replace(/\$\{[^}]*\}/g, UNKNOWN).replace(/(?!^)[?#].*/, '');
}

function scriptCandidates(source: string): Candidate[] {
  const found = new Map<number, Candidate>();
  for (const { 0: all, 2: text = '', index } of source.matchAll(IMPORT)) {
    const offset = index + all.length - text.length - 2;
    found.set(offset, { text: plain(text), use: 'import', offset });
  }
  for (const { 2: start = '', 3: path = '', 4: more = '', index: offset } of source.matchAll(CLIMBING_PATH)) {
    if (found.has(offset)) continue;
    const before = source.slice(Math.max(0, offset - 60), offset);
    const isJoined = /(join|resolve)\((?:[^()]|\([^()]*\))*$/.test(before);
    const parts = isJoined ? Array.from(more.matchAll(/['"]([^'"]+)['"]/g), ([, part]) => part) : [];
    const base = start.includes('dirname') || AFTER_OWN_FOLDER.test(before) ? [HERE] : [];
    found.set(offset, { text: plain([...base, path, ...parts].join('/')), use: 'path', offset });
  }
  return [...found.values()].sort((one, other) => one.offset - other.offset);
}

/** Those at which a string starts. It reads no further than the last of them. */
function inCode(source: string, candidates: readonly Candidate[], takesJsx: boolean): readonly Candidate[] {
  const last = candidates.at(-1)?.offset ?? -1;
  const starts = new Set<number>();
  let offset = 0;
  try {
    for (const { type, value } of takesJsx ? jsTokens(source, { jsx: true }) : jsTokens(source)) {
      if (offset > last) break;
      if (/String|Template/.test(type)) starts.add(offset);
      offset += value.length;
    }
  } catch {
    // A huge literal overflows the tokenizer's stack. What follows it is believed.
  }
  return candidates.filter((candidate) => starts.has(candidate.offset) || candidate.offset >= offset);
}

function styleCandidates(source: string): Candidate[] {
  return [...source.matchAll(STYLE_RULE)].flatMap(({ 1: rule, 3: text, 4: url, index: offset }): Candidate[] => {
    const path = rule === 'source' ? text : url && plain(url.trim());
    if (path !== undefined) return [{ text: `${HERE}/${path}`, use: 'path', offset }];
    return text === undefined ? [] : [{ text: plain(text).replace(/^(~|pkg:)/, ''), use: 'import', offset }];
  });
}

function references(source: string): Candidate[] {
  return Array.from(source.matchAll(REFERENCE), ({ 1: kind, 2: text = '', index: offset }) => ({
    text: kind === 'path' ? `./${text}` : text,
    use: 'import',
    offset,
  }));
}

/** `matters` keeps the tokenizer from running for what the caller knows already, or has no use for. */
export function lexSource(
  file: string,
  source: string,
  matters: (found: Omit<Lexed, 'line'>) => boolean = () => true,
): Lexed[] {
  const isStyle = STYLESHEET.test(file);
  const candidates = (isStyle ? styleCandidates(source) : scriptCandidates(source)).filter(matters);
  const isSure = isStyle || MARKUP.test(file) || candidates.length === 0;
  const found = [
    ...(isSure ? candidates : inCode(source, candidates, !/\.[cm]?ts$/.test(file))),
    ...(source.includes('<reference') ? references(source).filter(matters) : []),
  ];
  let [line, counted] = [1, 0];
  return found
    .sort((one, other) => one.offset - other.offset)
    .map(({ text, use, offset }) => {
      for (; counted < offset; counted++) if (source[counted] === '\n') line++;
      return { text, use, line };
    });
}
