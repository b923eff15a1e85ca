// What a plan was read from. A plan depends on nothing else, so it holds wherever its inputs are the same.
import { createHash } from 'node:crypto';
import type { TreeChange } from '../git/diffs';
import { baseName, parentOf, withAncestors } from '../support/paths';

/** The lookups that may reach the disk. `outside` is the content of a file that is no part of the worktree. */
export type Lookup = 'content' | 'outside' | 'isFile' | 'isFolder' | 'filesIn' | 'newFoldersIn';

export interface Inputs {
  /** Names this one act of planning. */
  id: string;
  /** Each lookup with its path and its answer. A content is given by its object id, and is empty for no file. */
  answers: (readonly [Lookup, string, string])[];
  /** What was asked of the commit's list of files; see `FileTree.questions`. */
  questions: string[];
}

/** The id that Git gives this content, in the repository of `commit`. */
export function blobId(content: Buffer | string | undefined, commit: string): string {
  if (content === undefined) return '';
  const hash = createHash(commit.length > 40 ? 'sha256' : 'sha1');
  return hash
    .update(`blob ${Buffer.byteLength(content)}\0`)
    .update(content)
    .digest('hex');
}

/** These three are written so that JavaScript, awk and Git read them alike. */
const SOURCE_NAME = '[.]([cm]?[jt]sx?|vue|svelte|astro|mdx|html|p?css|s[ac]ss|less|styl)$';
const DEEP_CONFIG_NAME = '(^|[/.])([Dd]ocker|Container)file([.-][^/]*)?$|(^|/)[jt]sconfig[^/]*[.]json$';
/** A line of a source that can name a path or a package, or can put such a line into a comment. */
export const NAMING_LINE = [
  '(import|require|from|[mM]ock|resolve|reference|@[a-z]+)[^"\'`]*["\'`]',
  '(import|require|from)[ (]*$|^[[:space:]]*["\'`]',
  '[.][.]["\'`/]|/[*]|[*]/',
].join('|');

export const SOURCE_FILE = new RegExp(SOURCE_NAME);
/** Dockerfiles and tsconfigs, which are read at any depth of a project. */
export const DEEP_CONFIG = new RegExp(DEEP_CONFIG_NAME);

const questionsAbove = (letter: string, file: string): string[] =>
  Array.from(withAncestors([file]), (folder) => letter + folder);

/** Whether a diff between two commits can change an answer of the list of files. `TOUCHES_INPUTS` says the same in awk. */
export function touchesInputs({ questions }: Inputs, changes: readonly TreeChange[]): boolean {
  const asked = new Set(changes.length > 0 ? questions : []);
  const answeredBy = (file: string): string[] => [
    `P${file}`,
    `C${parentOf(file)}`,
    `N${baseName(file)}`,
    ...questionsAbove('U', file),
    ...(DEEP_CONFIG.test(file) ? questionsAbove('S', file) : []),
  ];
  return changes.some(
    ({ path, status, isLinkOrSubmodule }) =>
      isLinkOrSubmodule || (status !== 'M' && answeredBy(path).some((question) => asked.has(question))),
  );
}

/** The changed files whose imports were read. Each can change the plan only by a line that `NAMING_LINE` matches. */
export function changedSources({ questions }: Inputs, changes: readonly TreeChange[]): TreeChange[] {
  const asked = new Set(changes.length > 0 ? questions : []);
  return changes.filter(
    ({ path, isFolder }) =>
      !isFolder && SOURCE_FILE.test(path) && questionsAbove('S', path).some((question) => asked.has(question)),
  );
}

/**
 * For the hooks' shell code. It reads lines of `git diff-tree -t`, has the questions in `known`, and exits 1 for yes. It
 * prints the changed sources.
 */
export const TOUCHES_INPUTS = String.raw`
function parent(file) { return sub("/[^/]*$", "", file) ? file : "" }
function above(letter, file) { for (; file != ""; file = parent(file)) if ((letter file) in known) return 1; return letter in known }
$1 ~ /^:1[26]0/ || $2 ~ /^1[26]0/ { exit 1 }
file ~ "${SOURCE_NAME}" && $1 != ":040000" && $2 != "040000" && above("S", file) { print file }
$5 == "M" { next }
{ name = file; sub(".*/", "", name) }
("P" file) in known || ("C" parent(file)) in known || ("N" name) in known || above("U", file) { exit 1 }
file ~ "${DEEP_CONFIG_NAME}" && above("S", file) { exit 1 }`;
