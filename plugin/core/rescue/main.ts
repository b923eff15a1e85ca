// The program that the monitor and the index hook start at the root of a worktree, as `rescue.cjs GIT_DIR JOB ARGUMENT`.
// A copy of it lies in the git directory, so that it works wherever this package is installed and after it is gone.
import * as path from 'node:path';
import { pathInside } from '../support/disk';
import { explain } from '../support/errors';
import { commandLineOf } from '../support/processes';
import { dropSnapshot, rescueAfterMove } from './displaced';
import { followMarks } from './hidden';
import { rescueIgnoredFiles } from './ignored-files';
import type { RescuePlace } from './places';
import { takeSnapshot } from './snapshot';

/** The files that this `git update-index` was given with --no-skip-worktree. The index does not show that. */
function shownAgain({ root }: RescuePlace, pid: string): string[] {
  const words = pid === '' ? [] : commandLineOf(Number(pid));
  if (!words.includes('--no-skip-worktree')) return [];
  return words.flatMap((word) => pathInside(root, path.resolve(root, process.env.GIT_PREFIX ?? '', word)) ?? []);
}

const JOBS: Record<string, (place: RescuePlace, argument: string) => unknown> = {
  snapshot: (place, snapshot) => takeSnapshot(place, path.resolve(snapshot)),
  drop: (place, snapshot) => dropSnapshot(place, path.resolve(snapshot)),
  moved: rescueAfterMove,
  leftovers: rescueIgnoredFiles,
  marks: (place, pid) => (process.exitCode = followMarks(place, shownAgain(place, pid)) ? 0 : 1),
};

function main([gitDir = '', job = '', argument = '']: readonly string[]): void {
  try {
    JOBS[job]?.({ root: process.cwd(), gitDir: path.resolve(gitDir) }, argument);
  } catch (error) {
    process.stderr.write(`monosparse: ${explain(error)}\n`);
    process.exitCode = 1;
  }
}

main(process.argv.slice(2));
