// Whether a command of a root script is aimed at what is here, as `eslint packages/web` is. Pure.
import { globFrom } from '../../core/model/globs';
import type { ProjectGraph } from '../../core/model/graph';
import type { Layout } from '../../core/model/layout';
import type { FileTree } from '../../core/model/tree';
import { UNKNOWN } from '../../core/needs/mention';
import { programName } from '../../tools/common/launchers';

/** The first file that one of these is given is the program, which may read anything, wherever it lies. */
const INTERPRETER = /^(node|tsx|ts-node|vite-node|babel-node|esno|jiti|zx|bun|deno|(ba|z)?sh|python3?)$/;
/** The value of such a flag says how the program works or where it writes, and not what it reads. */
const NAMES_NO_INPUT =
  /^-[cdoOr]$|^--?.*(out|dest|config|ignore|exclude|require|import|loader|cache|report|env|plugin)/i;

interface Checkout {
  graph: ProjectGraph;
  tree: FileTree;
  layout: Layout;
}

function pathsIn(words: readonly string[], folder: string, tree: FileTree): string[] {
  return words.flatMap((word, index) => {
    const [, flag = words[index - 1] ?? '', text = word] = /^(--?[\w-]+)=(.*)/.exec(word) ?? [];
    const place = NAMES_NO_INPUT.test(flag) || text.startsWith('-') ? undefined : globFrom(folder, text)?.base;
    return place !== undefined && (place === '' || tree.isFolder(place) || tree.isFile(place)) ? place : [];
  });
}

/** A file outside the projects does not count as an aim, since one such as tsconfig.json may lead to all of them. */
export function namesOnlyWhatIsHere(
  words: readonly string[],
  folder: string,
  { graph, tree, layout }: Checkout,
): boolean {
  // A word with a space may be a command of its own.
  if (words.some((word) => word.includes(UNKNOWN) || /\s/.test(word))) return false;
  const runsFile = words.some((word) => INTERPRETER.test(programName(word))) && !words.includes('--test');
  const paths = pathsIn(words.slice(1), folder, tree);
  const isHere = (path: string): boolean => (tree.isFile(path) ? layout.holds(path) : layout.holdsWhole(path));
  const isAim = (path: string): boolean =>
    !tree.isFile(path) || (graph.ownerOf(path)?.root ?? graph.root) !== graph.root;
  return paths.every(isHere) && paths.slice(runsFile ? 1 : 0).some(isAim);
}
