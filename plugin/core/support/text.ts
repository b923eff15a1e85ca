import { closest, distance } from 'fastest-levenshtein';
import { decodeNames, encodeNames } from './names';

/** Hides the credentials in URLs. */
export function maskUrls(text: string): string {
  return text
    .replace(/(:\/\/)(?:[^\s/:]*:(?!\d+\/)\S*|[^\s/]*)@/g, '$1***@')
    .replace(/([?&][\w-]{0,40}(?:token|key|password|secret|sig)[\w-]{0,40}=)[^\s&'"]+/gi, '$1***');
}

/** Hides the credentials in URLs and in Git settings. */
export function redact(text: string): string {
  return maskUrls(text).replace(
    /(extraheader|password|token|secret|credential[^\s=]{0,200}\.helper)=(?!\*\*\*).*/gi,
    '$1=***',
  );
}

/** "Did you mean ...? " when a candidate is close enough, else nothing. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  // People leave out an npm scope, so compare without it too.
  const bySpelling = new Map<string, string>();
  for (const candidate of candidates) {
    bySpelling.set(candidate.toLowerCase(), candidate);
    const short = unscoped(candidate).toLowerCase();
    if (!bySpelling.has(short)) bySpelling.set(short, candidate);
  }
  if (bySpelling.size === 0) return '';
  const wanted = name.toLowerCase();
  const best = closest(wanted, [...bySpelling.keys()]);
  return distance(wanted, best) <= Math.max(2, wanted.length / 2) ? `Did you mean "${bySpelling.get(best)}"? ` : '';
}

export function unscoped(packageName: string): string {
  return packageName.replace(/^@[^/]+\//, '');
}

/** `toLocaleString` would load the locale data, which costs more than the rest of a short command. */
export function withCommas(amount: number): string {
  return String(amount).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function count(amount: number, noun: string): string {
  return `${withCommas(amount)} ${noun}${amount === 1 ? '' : 's'}`;
}

/** One indented line per item, cut after `limit`. */
export function indentedList(items: readonly string[], limit = 20): string {
  const rest = items.length > limit ? [`... and ${items.length - limit} more`] : [];
  return [...items.slice(0, limit), ...rest].map((item) => `  ${item}`).join('\n');
}

export function inlineList(items: readonly string[], limit = 6): string {
  return items.slice(0, limit).join(', ') + (items.length > limit ? ` and ${items.length - limit} more` : '');
}

/** Quotes a word for a POSIX shell, where it needs it. */
export function shellWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** For a Git command that has no -z, but reads names that are quoted as in C. */
export function quoteForGit(name: string): string {
  return `"${name.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')}"`;
}

const ESCAPES: Partial<Record<string, string>> = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };

/** Git prints a name with unusual bytes in quotes, as in C. Any other text stays as it is. */
export function unquotedFromGit(text: string): string {
  if (!/^".*"$/.test(text)) return text;
  const bytes = encodeNames(text.slice(1, -1))
    .toString('latin1')
    .replace(/\\([0-7]{3}|.)/g, (_, code: string) =>
      code.length === 3 ? String.fromCharCode(parseInt(code, 8)) : (ESCAPES[code] ?? code),
    );
  return decodeNames(Buffer.from(bytes, 'latin1'));
}

export function unique<T>(...lists: Iterable<T>[]): T[] {
  return [...new Set(lists.flatMap((list) => [...list]))];
}

export function sortedUnique(items: Iterable<string>): string[] {
  return [...new Set(items)].sort();
}

/** The first line that holds `part`, or else 1. */
export function lineWith(text: string, part: string, from = 0): number {
  return text.slice(0, Math.max(0, text.indexOf(part, from))).split('\n').length;
}

const EXCERPT_LINES = 15;

/** Of a program's long output, the lines from its first error on, and the last ones. */
export function excerpt(output: string): string {
  const lines = output.split('\n');
  const isError = (line: string): boolean =>
    /(?<![\w/-])(\w*error|err|fatal|failed)(?![\w/-])|\bE(RR)?_[A-Z]/i.test(line) &&
    !/\b(warn|warning|deprecated)\b/i.test(line);
  const first = Math.max(0, lines.findIndex(isError) - 2);
  const last = Math.max(0, lines.length - EXCERPT_LINES);
  const head = lines.slice(first, Math.min(first + EXCERPT_LINES, last));
  return [...head, ...(first + EXCERPT_LINES < last ? ['...'] : []), ...lines.slice(last)].join('\n');
}
