// What was asked of a commit's list of files, and which changes between two commits can alter an answer. The rule is here
// twice, since the hooks' shell code applies it too. Pure.
import { baseName, parentOf, withAncestors } from '../support/paths';

/** These are written so that JavaScript and awk read them alike. */
const SOURCE_NAME = '[.]([cm]?[jt]sx?|vue|svelte|astro|mdx|html|p?css|s[ac]ss|less|styl)$';
const TYPED_NAME = '[.][cm]?tsx?$';
const DEEP_CONFIG_NAME = '(^|[/.])([Dd]ocker|Container)file([.-][^/]*)?$|(^|/)[jt]sconfig[^/]*[.]json$';
const PROSE_NAME = '[.](md|txt|png|svg)$';

export const PROSE_FILE = new RegExp(PROSE_NAME);
export const SOURCE_FILE = new RegExp(SOURCE_NAME);
export const TYPED_FILE = new RegExp(TYPED_NAME);
/** Dockerfiles and tsconfigs, which are read at any depth of a project. */
export const DEEP_CONFIG = new RegExp(DEEP_CONFIG_NAME);

/** A question is stored as its letter and a path. */
const LETTERS = {
  /** Whether it exists. */
  path: 'P',
  children: 'C',
  /** The children that could be configs, or hold some: files but for prose, and dot folders. */
  configs: 'K',
  /** All that is beneath it. */
  under: 'U',
  /** What the sources beneath it name, and which of `DEEP_CONFIG` lie there. */
  sources: 'S',
  /** The TypeScript files beneath it. */
  typed: 'T',
  /** The paths with this base name. */
  named: 'N',
} as const;

/** A path without its extensions, and without the underscore of a Sass partial. One question covers all with that stem. */
export function stemOf(path: string): string {
  const start = path.lastIndexOf('/') + 1;
  const name = path.slice(path[start] === '_' ? start + 1 : start);
  const dot = name.indexOf('.', 1);
  return path.slice(0, start) + (dot === -1 ? name : name.slice(0, dot));
}

export class Questions {
  private readonly paths = new Set<string>();
  private readonly others = new Set<string>();

  public add(kind: keyof typeof LETTERS, path: string): void {
    if (kind === 'path') this.paths.add(path);
    else this.others.add(LETTERS[kind] + path);
  }

  /** For an answer that holds until this many files have come or gone beneath the folder. */
  public addMargin(folder: string, files: number): void {
    this.others.add(`M${files} ${folder}`);
  }

  public list(): string[] {
    return [...new Set(Array.from(this.paths, (path) => LETTERS.path + stemOf(path))), ...this.others];
  }
}

/** A file or folder that differs between two commits. */
interface PathChange {
  path: string;
  /** A, D, M or T. */
  status: string;
  isFolder: boolean;
  isLinkOrSubmodule?: boolean;
}

const askedAbove = (asked: ReadonlySet<string>, letter: string, path: string): boolean =>
  [...withAncestors([path])].some((folder) => asked.has(letter + folder));

export function altersAnswers(asked: ReadonlySet<string>, changes: readonly PathChange[]): boolean {
  const mayBeConfig = ({ path, isFolder }: PathChange): boolean =>
    isFolder ? baseName(path).startsWith('.') : !PROSE_FILE.test(path);
  const isAskedFor = (change: PathChange, path = change.path): boolean =>
    (mayBeConfig(change) && asked.has(`K${parentOf(path)}`)) ||
    [`P${stemOf(path)}`, `C${parentOf(path)}`, `N${baseName(path)}`].some((question) => asked.has(question)) ||
    askedAbove(asked, 'U', path) ||
    (DEEP_CONFIG.test(path) && askedAbove(asked, 'S', path)) ||
    (TYPED_FILE.test(path) && askedAbove(asked, 'T', path));
  return (
    changes.some((change) => change.isLinkOrSubmodule || (change.status !== 'M' && isAskedFor(change))) ||
    afterChanges([...asked], changes).some((question) => question.startsWith('M0 '))
  );
}

/** The questions with what is left of their margins. */
export function afterChanges(questions: readonly string[], changes: readonly PathChange[]): readonly string[] {
  const moved = new Map<string, number>();
  for (const { path } of changes.filter(({ status, isFolder }) => status !== 'M' && !isFolder)) {
    withAncestors([parentOf(path)]).forEach((folder) => moved.set(folder, (moved.get(folder) ?? 0) + 1));
  }
  const lessened = (_: string, margin: string, folder: string): string =>
    `M${Math.max(0, Number(margin) - (moved.get(folder) ?? 0))} ${folder}`;
  return moved.size === 0
    ? questions
    : questions.map((one) => (one[0] === 'M' ? one.replace(/^M(\d+) (.*)/s, lessened) : one));
}

/** Whether the file lies in a folder whose sources were read. */
export const isAmongSources = (asked: ReadonlySet<string>, file: string): boolean => askedAbove(asked, 'S', file);

/** `altersAnswers` and `isAmongSources` in awk. The program reads lines of `git diff-tree -t`, has the questions in `known`, exits 1 for yes, and prints the sources. */
export const ALTERS_ANSWERS = String.raw`
function parent(file) { return sub("/[^/]*$", "", file) ? file : "" }
function above(letter, file) { for (; file != ""; file = parent(file)) if ((letter file) in known) return 1; return letter in known }
$1 ~ /^:1[26]0/ || $2 ~ /^1[26]0/ { exit 1 }
{ is_file = $1 != ":040000" && $2 != "040000" }
is_file && file ~ "${SOURCE_NAME}" && above("S", file) { print file }
$5 == "M" { next }
{ name = file; sub(".*/", "", name); stem = name; sub("^_", "", stem); dot = index(substr(stem, 2), ".") }
{ stem = substr(file, 1, length(file) - length(name)) (dot ? substr(stem, 1, dot) : stem) }
("P" stem) in known || ("C" parent(file)) in known || ("N" name) in known || above("U", file) { exit 1 }
(is_file ? file !~ "${PROSE_NAME}" : name ~ "^[.]") && ("K" parent(file)) in known { exit 1 }
file ~ "${DEEP_CONFIG_NAME}" && above("S", file) || file ~ "${TYPED_NAME}" && above("T", file) { exit 1 }
is_file { for (folder = file; folder != "";) { folder = parent(folder); moved[folder]++; if (("M" moved[folder] " " folder) in known) exit 1 } }`;
