// What a plan was read from. A plan depends on nothing else, so it holds wherever its inputs are the same.
import { createHash } from 'node:crypto';
import { hashOf } from '../support/hash';

/** The lookups that may reach the disk. `outside` is the content of a file that is no part of the worktree. */
export type Lookup = 'content' | 'outside' | 'isFile' | 'isFolder' | 'filesIn' | 'newFoldersIn';

/** A lookup with its path and its answer. A content is given by its object id, and is empty for no file. */
export type Answer = readonly [Lookup, string, string];

/** A hash of what each reader has taken from one file. Where these stay the same, a change to the file does not count. */
export type Digests = Partial<Record<string, string>>;

/** A folder whose sources were read. */
export interface ScannedFolder {
  folder: string;
  /** The folder of the project that it is part of. */
  project?: string;
  /** The projects that are nested in it, and the fixtures that are left out. */
  holes: ReadonlySet<string>;
  /** The files that are read as configs instead. */
  configs: ReadonlySet<string>;
  /** Which files are read. A lean plan reads the code of a dependency apart from its tests. */
  side: 'code' | 'tests' | 'both' | 'neither';
  /** The folders with a manifest or a tsconfig of their own. */
  scopes: ReadonlySet<string>;
  /** The first file that names each target, as JSON, since most are never looked at again. See ../needs/targets.ts. */
  firstFiles: string;
}

export interface Inputs {
  /** A random id. It stays when the plan is carried over to another commit, unless the guard has to be rewritten. */
  id: string;
  answers: readonly Answer[];
  /** By the paths of the files that were read. */
  digests: ReadonlyMap<string, Digests>;
  scanned: readonly ScannedFolder[];
  /** What was asked of the commit's list of files; see ../model/questions.ts. */
  questions: readonly string[];
}

/** The reader that is handed a file's bytes. */
export const BYTES = 'bytes';
/** The reader of a file that holds versions. Those are ignored, since they matter only for the graph. */
export const ALL_BUT_VERSIONS = 'all but versions';
/** The reader that makes the graph. What counts of its files is the graph as a whole. */
export const MEMBERS = 'members';

const HAS_VERSIONS = /(^|\/)(package\.json|pnpm-workspace\.yaml)$/;
/** A whole value that is a version or a plain range. */
const VERSION = /(: ?["']?(?:workspace:|npm:)?)[\^~>=]*\d+\.\d+\.\d+[\w.+-]*(?=["']|\s*$)/gm;

export const hashAlgorithmOf = (oid: string): string => (oid.length > 40 ? 'sha256' : 'sha1');

/** The id that Git gives this content, in the repository of `commit`. */
export function blobId(content: Buffer | string | undefined, commit: string): string {
  if (content === undefined) return '';
  const header = `blob ${Buffer.byteLength(content)}\0`;
  return createHash(hashAlgorithmOf(commit)).update(header).update(content).digest('hex');
}

export function withoutVersions(bytes: Buffer): string {
  return hashOf(bytes.toString('latin1').replace(VERSION, '$1'));
}

/** For a caller that is handed the file's bytes. */
export function digestsOfBytes(file: string, bytes: Buffer, id: string): Digests {
  return HAS_VERSIONS.test(file) ? { [ALL_BUT_VERSIONS]: withoutVersions(bytes) } : { [BYTES]: id };
}
