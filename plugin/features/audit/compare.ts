// What two runs of a command left behind, and whether that is a difference or chance. Pure.
import { sortedUnique } from '../../core/support/text';

export interface Trial {
  exitCode: number;
  /** A digest for each file that the command wrote or deleted. */
  written: ReadonlyMap<string, string>;
  output: string;
  /** The tracked files and folders that it looked for, and that were absent. */
  missed: readonly string[];
}

export interface Comparison {
  /** The files that differ between the trees, run after run. */
  differing: string[];
  /** The files that differ between two runs in one tree, so that their content says nothing. */
  varying: string[];
  /** Whether another run matches the full runs in its exit code and in each differing file. */
  isCured: (trial: Trial) => boolean;
}

export function compareTrials(sparse: readonly Trial[], full: readonly Trial[]): Comparison {
  const digests = (trials: readonly Trial[], file: string): Set<string | undefined> =>
    new Set(trials.map(({ written }) => written.get(file)));
  const isLikeFull = ({ written }: Trial, file: string): boolean => {
    const expected = digests(full, file);
    // A file with a time in it must still be there.
    return expected.size > 1 ? written.has(file) || expected.has(undefined) : expected.has(written.get(file));
  };
  const files = sortedUnique([...sparse, ...full].flatMap(({ written }) => [...written.keys()]));
  const differing = new Set(files.filter((file) => !sparse.some((trial) => isLikeFull(trial, file))));
  return {
    differing: [...differing],
    varying: files.filter(
      (file) => !differing.has(file) && [sparse, full].some((trials) => digests(trials, file).size > 1),
    ),
    isCured: (trial) => trial.exitCode === full[0]?.exitCode && [...differing].every((file) => isLikeFull(trial, file)),
  };
}
