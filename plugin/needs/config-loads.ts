// The files that config files load. Nx runs every project's config to build the graph, selected or not, and one
// that is missing fails the whole graph. This finds files only; the edges between projects are Nx's to find.
import type { Revision } from '../git/revision';
import type { FileTree } from '../planning/tree';
import { decodeText } from '../profiles/decode';
import { baseName, childOf, parentOf, resolveInside } from '../support/paths';

export const CONFIG_NAME =
  /[.-](config|conf|preset|workspace)(\.[\w-]+)*\.[cm]?[jt]s$|^tsconfig.*\.json$|^\.eslintrc|^nx\.json$|^\.pnpmfile\.cjs$/;
const LOADABLE = /\.[cm]?[jt]sx?$|\.json$|(^|\/)\.eslintrc$/;
const EXTENSIONS = ['.ts', '.js', '.cts', '.cjs', '.mts', '.mjs', '.tsx', '.json'];

const SCRIPT_LOAD =
  /(?:\bfrom|\bimport\s*\(?|\brequire(?:\.resolve)?\s*\(|\breadFileSync\s*\(|\bpreset\s*:)\s*['"`]([^'"`\n]+)['"`]/g;
const EXTENDS = /\bextends"?\s*:\s*(\[[^\]]*\]|"[^"\n]*"|'[^'\n]*')/g;

/** The tracked file that Node or TypeScript would load for a path. */
export function resolveModule(tree: FileTree, path: string): string | undefined {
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

export function configFilesIn(tree: FileTree, folders: readonly string[]): string[] {
  return folders
    .flatMap((folder) => tree.children(folder).entries.map((entry) => entry.path))
    .filter((file) => CONFIG_NAME.test(baseName(file)));
}

export interface Loads {
  files: string[];
  /** The specifiers that are not relative. */
  packages: string[];
}

/** Reads all that `configs` load. Gives a function that follows the loads from some of them to the end. */
export async function traceLoads(
  revision: Revision,
  configs: readonly string[],
): Promise<(start: readonly string[]) => Loads> {
  const direct = new Map<string, Loads>();
  for (let pending = configs; pending.length > 0;) {
    const contents = await revision.read(pending.filter((file) => LOADABLE.test(file)));
    for (const file of pending) {
      const specifiers = specifiersIn(file, decodeText(contents.get(file) ?? Buffer.alloc(0)));
      const paths = specifiers.flatMap((specifier) =>
        specifier.startsWith('.') ? (resolveInside(parentOf(file), specifier) ?? []) : [],
      );
      direct.set(file, {
        files: paths.flatMap((path) => resolveModule(revision.tree, path) ?? []),
        packages: specifiers.filter((specifier) => !specifier.startsWith('.')),
      });
    }
    pending = [...new Set(pending.flatMap((file) => direct.get(file)?.files ?? []))].filter(
      (file) => !direct.has(file),
    );
  }
  return (start) => {
    const files = new Set(start);
    for (const file of files) direct.get(file)?.files.forEach((loaded) => files.add(loaded));
    return {
      files: [...files],
      packages: [...new Set([...files].flatMap((file) => direct.get(file)?.packages ?? []))],
    };
  };
}
