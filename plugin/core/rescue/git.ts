// The rescue runs in the middle of one of Git's commands, as a small program that has to start at once. So it has its own
// short way to call Git.
import { execFileSync } from 'node:child_process';
import { decodeNames, encodeNames, isUtf8 } from '../support/names';
import { findProgram } from '../support/programs';
import type { RescuePlace } from './places';

/** Neither the monitor nor a hook may call us again. */
const QUIET = ['core.fsmonitor=false', 'core.hooksPath=/dev/null'];
/** Shows the skip bits as the index has them, also for a file that is on disk. */
const AS_WRITTEN = 'sparse.expectFilesOutsideOfPatterns=true';
/** More would fill a command line, and Git compares each entry of the index with each pathspec. */
export const MOST_PATHSPECS = 100;

export function git({ root, gitDir }: RescuePlace, args: readonly string[], input = '', config: string[] = []): string {
  const settings = [...QUIET, ...config].flatMap((setting) => ['-c', setting]);
  const output = execFileSync(findProgram('git') ?? 'git', [...settings, '--literal-pathspecs', ...args], {
    cwd: root,
    env: { ...process.env, GIT_DIR: gitDir, GIT_WORK_TREE: root, GIT_INDEX_FILE: undefined },
    input: encodeNames(input),
    maxBuffer: Infinity,
    stdio: 'pipe',
  });
  return decodeNames(output);
}

export function records(place: RescuePlace, args: readonly string[], input?: string): string[] {
  return git(place, args, input, [AS_WRITTEN]).split('\0').filter(Boolean);
}

/** Whether these paths fit on a command line. */
export const canName = (paths: readonly string[]): boolean => paths.length <= MOST_PATHSPECS && paths.every(isUtf8);

export interface IndexEntry {
  path: string;
  oid: string;
  isSkipped: boolean;
  isAssumedUnchanged: boolean;
}

/** The entries at these paths, or with none given all. A conflicted file has none. */
export function indexEntries(place: RescuePlace, paths?: readonly string[]): IndexEntry[] {
  const wanted = paths && new Set(paths);
  const named = paths && canName(paths) ? paths : [];
  return records(place, ['ls-files', '-z', '-v', '--stage', '--', ...named]).flatMap((record) => {
    const [tag = '', , oid = '', stage] = record.split(/[ \t]/, 4);
    const path = record.slice(record.indexOf('\t') + 1);
    if (stage !== '0' || wanted?.has(path) === false) return [];
    return { path, oid, isSkipped: tag.toUpperCase() === 'S', isAssumedUnchanged: tag !== tag.toUpperCase() };
  });
}
