// From a file to the strings in it, by its kind. A parser is loaded only when a file needs it.
import { findNodeAtLocation, parseTree } from 'jsonc-parser';
import { decodeText } from '../profiles/decode';
import { parseJson } from '../profiles/json';
import { badInput, explain } from '../support/errors';
import { baseName } from '../support/paths';
import { scriptMentions } from './commands';
import { dataMentions, type Data, type Keys } from './data';
import type { Mention } from './mention';

export const JAVASCRIPT = /\.[cm]?[jt]sx?$/;
const YAML = /\.ya?ml$/;
const JSON_LIKE = /\.json[c5]?$|^\.\w+rc$/;
const SCRIPT = /\.(sh|bash|zsh|mk|gradle|kts|toml)$|^(Makefile|Dockerfile|\.npmrc|\.yarnrc)$|^[a-z]+(-[a-z]+)+$/;
/** Lockfiles, logs and the like are data, and large. */
const NO_CONFIG = /(^|[-.])(lock|shrinkwrap)\.|^changelog|\.(d\.ts|min\.js)$|^\.release-please|^rush-project\.json$/i;

/** A file that a tool reads for its settings, by its name alone. */
export const CONFIG_NAME =
  /[.-](config|conf|preset|workspace)(\.[\w-]+)*\.([cm]?[jt]s|json|ya?ml)$|^[jt]sconfig.*\.json$|^\.\w+rc(\.|$)|^(nx|project|package)\.json$|^\.pnpmfile\.cjs$/;

/** Whether strings can be read from it. A file with no extension may be a script. */
export function isReadable(file: string): boolean {
  const name = baseName(file);
  return [JAVASCRIPT, YAML, JSON_LIKE, SCRIPT].some((kind) => kind.test(name)) && !NO_CONFIG.test(name);
}

export function jsonData(file: string, bytes: Buffer): Data {
  const lineOf = (keys: Keys): number => {
    const text = decodeText(bytes);
    const tree = parseTree(text);
    return text.slice(0, (tree && findNodeAtLocation(tree, [...keys]))?.offset ?? 0).split('\n').length;
  };
  return { value: parseJson(file, bytes), lineOf };
}

/** As much as can be read, and the first thing that a package manager would reject. */
async function parseYaml(bytes: Buffer): Promise<Data & { fault?: { line: number; message: string } }> {
  const { isNode, LineCounter, parseDocument } = await import('yaml');
  const lineCounter = new LineCounter();
  const options = { lineCounter, uniqueKeys: false, prettyErrors: false, logLevel: 'error' } as const;
  const document = parseDocument(decodeText(bytes).replace(/\r(?!\n)/g, '\n'), options);
  const lineOf = (keys: Keys): number => {
    const node = document.getIn(keys, true);
    return lineCounter.linePos((isNode(node) && node.range?.[0]) || 0).line;
  };
  // A pattern that starts with "!" and has no quotes reads as a tag.
  const first = [...document.errors, ...document.warnings.filter(({ code }) => code === 'TAG_RESOLVE_FAILED')].find(
    ({ message }) => !message.startsWith('Comments must be separated'),
  );
  const fault = first && { line: lineCounter.linePos(first.pos[0]).line, message: first.message };
  return { value: document.toJS() as unknown, lineOf, fault };
}

/** For a file that the graph is read from, where half an answer would be a wrong one. */
export async function yamlData(file: string, bytes: Buffer): Promise<Data> {
  const hint = 'Mend the syntax there. A pattern that starts with "*" or "!" needs quotes.';
  const { fault, ...data } = await parseYaml(bytes).catch((error: unknown) => {
    throw badInput(`${file}: syntax error. ${explain(error)}`, hint);
  });
  if (fault) throw badInput(`${file}:${fault.line}: syntax error. ${fault.message}.`, hint);
  return data;
}

/** A file that does not parse is for its own tool to report, and is read as plain words. */
export async function mentionsIn(file: string, bytes: Buffer, isShared: boolean): Promise<Mention[]> {
  const name = baseName(file);
  const text = decodeText(bytes);
  try {
    if (JAVASCRIPT.test(name) || /^#!.*\bnode\b/.test(text)) {
      const found = (await import('./javascript')).javascriptMentions(name, text);
      if (found) return found;
    } else if (YAML.test(name)) return dataMentions(name, await parseYaml(bytes), isShared);
    else if (JSON_LIKE.test(name) && !SCRIPT.test(name)) return dataMentions(name, jsonData(file, bytes), isShared);
  } catch {
    return scriptMentions(text);
  }
  return scriptMentions(text);
}
