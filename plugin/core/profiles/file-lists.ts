// File-level selections: manifests, which list literal paths, and includeFiles, which may use globs.
import * as path from 'node:path';
import { splitRecords } from '../git/run';
import { isUntracked } from '../git/status';
import type { Request } from '../model/assemble';
import { filesMatching, globFrom, isGlob } from '../model/globs';
import { checkSize } from '../revision/overlay';
import { readOne } from '../revision/revision';
import {
  findInTree,
  findPath,
  nearestPath,
  normalizeTypedPath,
  type FoundPath,
  type PathScope,
} from '../revision/written-paths';
import { readBytes, stat } from '../support/disk';
import { badInput } from '../support/errors';
import { LIMITS } from '../support/limits';
import { closestIn, pathsOf, withAncestors } from '../support/paths';
import { indentedList, unquotedFromGit } from '../support/text';
import { decodeText } from './decode';

const MISSING_SHOWN = 20;

/** A list may lie outside the repository. One inside it need not be committed. */
async function readManifest(file: string, { revision }: PathScope): Promise<Buffer> {
  const { root } = revision.session.repo;
  let bytes = path.isAbsolute(file) ? undefined : await readOne(revision, file, LIMITS.listBytes);
  const onDisk = path.resolve(root, file);
  // Where no local work counts, as in a new clone on a runner, the revision does not look at the disk.
  const stats = !bytes && (path.isAbsolute(file) || !revision.overlay) ? stat(onDisk) : undefined;
  if (stats?.isFile() && (path.isAbsolute(file) || (await isUntracked(revision.session.repo, file)))) {
    checkSize(file, stats.size, LIMITS.listBytes);
    revision.noteOutside(onDisk);
    bytes = readBytes(onDisk);
  }
  if (bytes) return bytes;
  throw badInput(
    `The manifest ${file} is not a file at this revision or on disk.`,
    'Check the path, or start a new selection with --profile or --no-profile.',
  );
}

/** Git's `-z` ends each name with a zero byte. UTF-16 text may end with one too, but never has two ASCII bytes in a row. */
function linesOf(bytes: Buffer): string[] {
  const isFromGit = bytes.at(-1) === 0 && /^(?!\xff\xfe|\xfe\xff)[^\n]*[ -~]{2}/.test(bytes.toString('latin1'));
  return isFromGit ? splitRecords(bytes) : decodeText(bytes).split(/\r\n|\r|\n/);
}

/** A line that is a path as it stands is that path. Only otherwise do `#` and quotes mean anything. */
function readLine(line: string, where: string, scope: PathScope): FoundPath | undefined {
  if (line.trim() === '') return undefined;
  const { revision, bases } = scope;
  const exact = findInTree(line, revision.tree, bases) ?? findInTree(unquotedFromGit(line), revision.tree, bases);
  if (exact) return exact;
  const text = line
    .replace(/(^|\s)#.*/, '')
    .trim()
    .replace(/^"(.*)"$/, '$1');
  return text === '' ? undefined : findPath(text, where, scope);
}

async function manifestPaths(file: string, scope: PathScope): Promise<FoundPath[]> {
  const found: FoundPath[] = [];
  const missing: string[] = [];
  for (const [index, line] of linesOf(await readManifest(file, scope)).entries()) {
    const where = `${file}:${index + 1}`;
    const entry = readLine(line, where, scope);
    if (entry?.kind === 'absent') {
      missing.push(`${where}: ${line.trim()}  ${nearestPath(scope.revision.tree, entry.path)}`.trim());
    } else if (entry) found.push(entry);
    if (missing.length === MISSING_SHOWN) break;
  }
  if (found.length + missing.length === 0) scope.warnings.push(`The manifest ${file} lists nothing.`);
  if (missing.length === 0) return found;
  throw badInput(
    `The manifest lists paths that do not exist at this revision:\n${indentedList(missing)}`,
    'Correct or remove those lines.',
  );
}

function includedPaths(written: string, where: string, scope: PathScope): FoundPath[] {
  const literal = findPath(written, where, scope);
  if (literal.kind !== 'absent') return [literal];
  const glob = isGlob(written) ? globFrom(scope.bases[0] ?? '', normalizeTypedPath(written)) : undefined;
  const files = glob ? filesMatching(scope.revision.tree, glob) : [];
  if (files.length === 0) scope.warnings.push(`${where}: "${written}" matches no file at this revision.`);
  return files.map((file) => ({ path: file, kind: 'file' }));
}

/** As in .gitignore, a later line overrules an earlier one. */
function includedInOrder(lines: readonly string[], where: string, scope: PathScope): FoundPath[] {
  const { tree } = scope.revision;
  const included = new Map<string, { entry: FoundPath; line: number }>();
  const aroundIncluded = new Set<string>();
  // The last line that excludes a path, and the last that excludes it or anything in it.
  const [excludedAt, cutAt] = [new Map<string, number>(), new Map<string, number>()];
  for (const [line, written] of lines.entries()) {
    // `!(a|b)` is a glob's own way to exclude.
    if (!/^\s*!(?!\()/.test(written) || findInTree(written, tree, scope.bases)) {
      for (const entry of includedPaths(written, where, scope)) {
        included.set(entry.path, { entry, line });
        withAncestors([entry.path]).forEach((folder) => aroundIncluded.add(folder));
      }
      continue;
    }
    const matched = pathsOf(includedPaths(written.trim().slice(1), where, { ...scope, warnings: [] }));
    if (!matched.some((one) => aroundIncluded.has(one) || closestIn(included, one) !== undefined)) {
      scope.warnings.push(`${where}: "${written}" excludes nothing that the lines before it include.`);
    }
    matched.forEach((one) => excludedAt.set(one, line));
    withAncestors(matched).forEach((folder) => cutAt.set(folder, line));
  }
  const whatIsLeft = (entry: FoundPath, line: number): FoundPath[] => {
    const isExcludedLater = (place: string): boolean => (excludedAt.get(place) ?? line) > line;
    if (closestIn({ has: isExcludedLater }, entry.path) !== undefined) return [];
    if ((cutAt.get(entry.path) ?? line) <= line) return [entry];
    const { entries, folders } = tree.children(entry.path);
    return [
      ...entries.map(({ path: file }): FoundPath => ({ path: file, kind: 'file' })),
      ...folders.map((folder): FoundPath => ({ path: folder, kind: 'folder' })),
    ].flatMap((child) => whatIsLeft(child, line));
  };
  return [...included.values()].flatMap(({ entry, line }) => whatIsLeft(entry, line));
}

export async function listedFiles(
  manifests: readonly string[],
  scope: PathScope,
  { includeFiles = [], file: profileFile }: { includeFiles?: readonly string[]; file?: string } = {},
): Promise<Request['listed']> {
  if (manifests.length + includeFiles.length === 0) return undefined;
  const found = [includedInOrder(includeFiles, `${profileFile}: includeFiles`, scope)];
  for (const manifest of manifests) found.push(await manifestPaths(manifest, scope));
  const ofKind = (kind: FoundPath['kind']): string[] =>
    found.flat().flatMap((entry) => (entry.kind === kind ? entry.path : []));
  const lists = manifests.filter((file) => !path.isAbsolute(file));
  return { files: ofKind('file'), folders: ofKind('folder'), lists };
}
