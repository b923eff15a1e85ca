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

/** Whether a diff between two commits can change an answer of the list of files. `TOUCHES_INPUTS` says the same in awk. */
export function touchesInputs({ questions }: Inputs, changes: readonly TreeChange[]): boolean {
  const asked = new Set(changes.length > 0 ? questions : []);
  const answeredBy = (file: string): string[] => [
    `P${file}`,
    `C${parentOf(file)}`,
    `N${baseName(file)}`,
    ...Array.from(withAncestors([file]), (folder) => `U${folder}`),
  ];
  return changes.some(
    ({ path, status, isLinkOrSubmodule }) =>
      isLinkOrSubmodule || (status !== 'M' && answeredBy(path).some((question) => asked.has(question))),
  );
}

/** For the hooks' shell code. It reads lines of `git diff-tree -t`, has the questions in `known`, and exits 1 for yes. */
export const TOUCHES_INPUTS = String.raw`
function parent(file) { return sub("/[^/]*$", "", file) ? file : "" }
$1 ~ /^:1[26]0/ || $2 ~ /^1[26]0/ { exit 1 }
$5 == "M" { next }
{ name = file; sub(".*/", "", name) }
("P" file) in known || ("C" parent(file)) in known || ("N" name) in known || "U" in known { exit 1 }
{ for (; file != ""; file = parent(file)) if (("U" file) in known) exit 1 }`;
