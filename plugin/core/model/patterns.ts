// A layout as the text of Git's sparse-checkout file, and back.
import { badInput } from '../support/errors';
import { baseName, childOf, groupBy, parentOf, withAncestors } from '../support/paths';
import { ANY_FOLDER } from './file-globs';
import { Layout } from './layout';
import type { FileTree } from './tree';

/** Opens our non-cone patterns. It matches every path, so that Git never falls back on the pattern of a file's folder. */
const NOTHING = '!*';
/** Opens a cone that has globs beside it, and tells it from hand-written patterns. It matches no file. */
const WITH_GLOBS = '!/.git/lean';

function escape(path: string): string {
  if (/\n|\r$/.test(path)) {
    throw badInput(`Git's patterns cannot name ${JSON.stringify(path)}.`, 'Rename it, or select its parent folder.');
  }
  return path.replace(/[*?[\\]/g, '\\$&');
}

function unescape(pattern: string): string {
  return pattern.replace(/\\(.)/g, '$1');
}

export function renderPatterns(layout: Layout, tree: FileTree): string {
  const patterns = layout.isPlainCone ? conePatterns : layout.mode === 'cone' ? coneWithGlobs : filePatterns;
  return `${patterns(layout, tree).join('\n')}\n`;
}

function exact(path: string): string {
  return `/${escape(path).replace(/ $/, '\\ ')}`;
}

/**
 * Outside cone mode, each line that ends in a slash makes Git ask the disk whether each absent file is a folder, which
 * takes seconds in a large repository. So a cone's lines name what lies in their folders here: `/apps/*` for `/apps/`.
 */
function coneWithGlobs(layout: Layout, tree: FileTree): string[] {
  const cone = conePatterns(layout, tree).map((line) => line.replace(/\/$/, '/*'));
  const globs = layout.globs.all.map((glob) =>
    exact(glob)
      .split('/')
      .map((name) => (name === escape(ANY_FOLDER) ? ANY_FOLDER : name))
      .join('/'),
  );
  return [WITH_GLOBS, ...cone, ...globs];
}

/** Line for line what `git sparse-checkout set --cone` writes, so that Git's own commands can carry on from it. */
function conePatterns(layout: Layout, tree: FileTree): string[] {
  const folders = layout.coneFolders((path) => tree.isFolder(path));
  const parents = [...withAncestors(folders.map(parentOf))].filter((folder) => folder !== '').sort();
  return [
    '/*',
    '!/*/',
    ...parents.flatMap((folder) => [`/${escape(folder)}/`, `!/${escape(folder)}/*/`]),
    ...folders.map((folder) => `/${escape(folder)}/`),
  ];
}

/**
 * Git tries non-cone patterns from the last upward until one matches, for every file. Opening each folder's block
 * with a pattern that rejects the rest of that folder stops the search there, which about halves the work.
 */
function filePatterns(layout: Layout): string[] {
  if (layout.holdsWhole('')) return [NOTHING, '/**'];
  const rules = groupBy(
    [
      ...[...layout.topLevel].map((folder) => ({ folder, line: `/${childOf(escape(folder), '*')}` })),
      ...[...layout.files].map((file) => ({ folder: parentOf(file), line: exact(file) })),
      // The exact form is for a submodule, which has nothing beneath it.
      ...[...layout.whole].flatMap((whole) =>
        [exact(whole), `/${escape(whole)}/**`].map((line) => ({ folder: parentOf(whole), line })),
      ),
    ],
    (rule) => rule.folder,
  );
  const subfolders = groupBy([...withAncestors(rules.keys())].filter(Boolean).sort(), parentOf);
  const block = (folder: string): string[] => {
    const own = (rules.get(folder) ?? []).map((rule) => rule.line);
    const lines = [...own, ...(subfolders.get(folder) ?? []).flatMap(block)];
    const worthClosing = folder !== '' && lines.length >= 4 && !lines[0]?.startsWith('!');
    return worthClosing ? [`!/${escape(folder)}/**`, ...lines] : lines;
  };
  return [NOTHING, ...block('')];
}

/** Gives undefined for patterns that are neither a cone nor our own file patterns. */
export function parsePatterns(text: string, coneMode: boolean): Layout | undefined {
  const lines = text.split(/\r?\n/).filter((line) => line !== '' && !line.startsWith('#'));
  if (lines[0] === NOTHING) return parseFilePatterns(lines.slice(1));
  if (lines[0] === WITH_GLOBS) return parseConeWithGlobs(lines.slice(3));
  return coneMode && lines[0] === '/*' && lines[1] === '!/*/' ? parseCone(lines.slice(2)) : undefined;
}

function hasWildcard(pattern: string): boolean {
  return /[*?[]/.test(pattern.replace(/\\./g, ''));
}

function parseCone(lines: string[]): Layout | undefined {
  const whole = new Set<string>();
  const topLevel: string[] = [];
  for (const line of lines) {
    const narrows = line.startsWith('!/') && line.endsWith('/*/');
    const pattern = narrows ? line.slice(2, -3) : line.slice(1, -1);
    if (hasWildcard(pattern) || !(narrows || (line.startsWith('/') && line.endsWith('/')))) return undefined;
    const folder = unescape(pattern);
    if (narrows) {
      whole.delete(folder);
      topLevel.push(folder);
    } else {
      whole.add(folder);
    }
  }
  return new Layout('cone', { whole, topLevel });
}

function parseConeWithGlobs(lines: string[]): Layout | undefined {
  const globs = lines.filter((line) => !line.endsWith('/*'));
  const folders = lines.filter((line) => line.endsWith('/*')).map((line) => line.slice(0, -1));
  const isOurs = (line: string): boolean => /^\/.*[^/]$/.test(line) && !hasWildcard(line.replace(/\/\*(?=\/)/g, '/'));
  const cone = globs.every(isOurs) ? parseCone(folders) : undefined;
  return cone?.plus({ globs: globs.map((line) => unescape(line.slice(1))) });
}

/** The folders that `git sparse-checkout add` has appended to our patterns. Any other edit gives none. */
export function foldersAdded(before: string, now: string): string[] {
  const [ours, theirs] = [before, now].map((text) => parsePatterns(text, true));
  if (ours?.mode !== 'cone') return [];
  // Outside cone mode, Git appends each name as it was typed.
  const typed = !ours.isPlainCone && now.startsWith(before) ? now.slice(before.length).split(/\r?\n/) : undefined;
  const folders = typed?.flatMap((line) =>
    /^(!|$)/.test(line) || hasWildcard(line) ? [] : line.replace(/^\/|\/$/g, ''),
  );
  const isWider = theirs?.mode === 'cone' && [...ours.whole].every((folder) => theirs.holdsWhole(folder));
  return (folders ?? (isWider ? [...theirs.whole] : [])).filter((folder) => !ours.holdsWhole(folder));
}

function parseFilePatterns(lines: string[]): Layout | undefined {
  const parts = { whole: [] as string[], topLevel: [] as string[], files: [] as string[] };
  for (const line of lines) {
    if (line.startsWith('!/') && line.endsWith('/**')) continue;
    const last = baseName(line);
    const list = last === '**' ? parts.whole : last === '*' ? parts.topLevel : parts.files;
    const pattern = list === parts.files ? line.slice(1) : parentOf(line.slice(1));
    if (!line.startsWith('/') || last === '' || hasWildcard(pattern)) return undefined;
    list.push(unescape(pattern));
  }
  return new Layout('files', parts);
}
