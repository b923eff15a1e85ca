// The files that config files load. Nx runs every project's config to build the graph, selected or not, and one
// that is missing fails the whole graph. This finds files only; the edges between projects are Nx's to find.
import type { Revision } from '../../git/revision';
import type { FileTree } from '../../planning/tree';
import { decodeText } from '../../profiles/decode';
import { baseName, childOf, parentOf, resolveInside } from '../../support/paths';

const CONFIG_NAME =
  /[.-](config|conf|preset|workspace)(\.[\w-]+)*\.[cm]?[jt]s$|^tsconfig.*\.json$|^\.eslintrc|^nx\.json$|^\.pnpmfile\.cjs$/;
const LOADABLE = /\.[cm]?[jt]sx?$|\.json$|(^|\/)\.eslintrc$/;
const EXTENSIONS = ['.ts', '.js', '.cts', '.cjs', '.mts', '.mjs', '.tsx', '.json'];

const SCRIPT_LOAD =
  /(?:\bfrom|\bimport\s*\(?|\brequire(?:\.resolve)?\s*\(|\breadFileSync\s*\(|\bpreset\s*:)\s*['"`]([^'"`\n]+)['"`]/g;
const EXTENDS = /\bextends"?\s*:\s*(\[[^\]]*\]|"[^"\n]*"|'[^'\n]*')/g;

/** The tracked file that Node or TypeScript would load for a path. */
export function resolveModule(tree: Pick<FileTree, 'isFile'>, path: string): string | undefined {
  const stem = path.replace(/\.[cm]?js$/, '');
  const candidates = [
    path,
    ...EXTENSIONS.map((extension) => stem + extension),
    ...EXTENSIONS.map((extension) => childOf(path, `index${extension}`)),
  ];
  return candidates.find((file) => tree.isFile(file));
}

function specifiersIn(file: string, text: string): string[] {
  const code = text.replace(/^\s*(\/\/|\*|\/\*).*$/gm, '').replace(/\bimport\s+type\s[^;]*?from\s*['"][^'"]*['"]/g, '');
  const extended = [...code.matchAll(EXTENDS)].flatMap((match) => [...(match[1] ?? '').matchAll(/['"]([^'"]+)['"]/g)]);
  return [...extended, ...(file.endsWith('.json') ? [] : code.matchAll(SCRIPT_LOAD))].map((match) => match[1] ?? '');
}

export function configFilesIn(revision: Revision, folders: readonly string[]): string[] {
  return folders.flatMap((folder) => revision.filesIn(folder)).filter((file) => CONFIG_NAME.test(baseName(file)));
}

/** Follows relative loads from `start` to the end. `packages` are the other specifiers that were met. */
export async function configLoads(
  revision: Revision,
  start: readonly string[],
): Promise<{ files: Set<string>; packages: Set<string> }> {
  const files = new Set(start);
  const packages = new Set<string>();
  for (let pending = [...files]; pending.length > 0;) {
    const contents = await revision.read(pending.filter((file) => LOADABLE.test(file)));
    pending = [];
    for (const [file, bytes] of contents) {
      for (const specifier of specifiersIn(file, decodeText(bytes))) {
        const path = specifier.startsWith('.') ? resolveInside(parentOf(file), specifier) : undefined;
        const loaded = path === undefined ? undefined : resolveModule(revision, path);
        if (path === undefined) packages.add(specifier);
        if (loaded === undefined || files.has(loaded)) continue;
        files.add(loaded);
        pending.push(loaded);
      }
    }
  }
  return { files, packages };
}
