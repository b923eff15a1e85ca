// Which runs to make, and what they show. Pure, but for the runs that it asks for.
import { Layout } from '../../core/model/layout';
import type { FileTree } from '../../core/model/tree';
import { failure } from '../../core/support/errors';
import { closestIn, parentOf } from '../../core/support/paths';
import { sortedUnique } from '../../core/support/text';
import { compareTrials, type Comparison, type Trial } from './compare';
import { findCulprits } from './culprits';

/** The selection's own install, or that of a full clone. */
export type Install = 'narrow' | 'whole';

export interface Examination {
  tree: FileTree;
  layout: Layout;
  /** False where both installs are the same. */
  hasNarrowInstall: boolean;
  run: (what: string, layout: Layout, install: Install) => Promise<Trial>;
  say: (text: string) => void;
}

export interface Cause {
  /** The absent folders that cause the difference. None if the command minds the sparse checkout itself. */
  folders: string[];
  /** Whether the command needs packages that the selection's install leaves out. */
  needsWholeInstall: boolean;
}

export interface Verdict extends Cause, Pick<Comparison, 'differing' | 'varying'> {
  ok: boolean;
  sparse: Trial;
  full: Trial;
  runs: number;
}

/** After this many runs, the search names the wider folders that it has got down to. */
const MOST_RUNS = 60;
/** A command that stops at the first file that it lacks shows the next one only in the next run. */
const MOST_GUESSES = 6;
const NO_CAUSE: Cause = { folders: [], needsWholeInstall: false };

type Guess = Cause & { trial: Trial };

/** Tries the folders that the runs looked for in vain, and then the whole install. Returns each try with its result. */
async function guess(examination: Examination, sparse: Trial, { isCured }: Comparison): Promise<Guess[]> {
  const { tree, layout, hasNarrowInstall, run } = examination;
  const tries: Guess[] = [];
  let [trial, folders] = [sparse, [] as string[]];
  while (!isCured(trial) && trial.missed.length > 0 && tries.length < MOST_GUESSES) {
    const all = new Set([...folders, ...trial.missed.map((path) => (tree.isFolder(path) ? path : parentOf(path)))]);
    folders = sortedUnique(all).filter((folder) => folder === '' || closestIn(all, parentOf(folder)) === undefined);
    trial = await run('with the folders that it looked for', layout.plus({ whole: folders }), 'narrow');
    tries.push({ folders, needsWholeInstall: false, trial });
  }
  if (isCured(trial) || !hasNarrowInstall) return tries;
  trial = await run('with the whole install', layout.plus({ whole: folders }), 'whole');
  return [...tries, { folders, needsWholeInstall: true, trial }];
}

async function bisect(
  { tree, layout, hasNarrowInstall, run }: Examination,
  sparse: Trial,
  { isCured }: Comparison,
  mayRun: () => boolean,
): Promise<Cause> {
  const cures = async (held: Layout): Promise<boolean> =>
    mayRun() && isCured(await run('to find the folders', held, 'whole'));
  if (!(await cures(layout.plus({ whole: tree.children('').folders, topLevel: [''] })))) return NO_CAUSE;
  const folders = await findCulprits({ tree, layout, cures, output: sparse.output });
  const isEnough = async (): Promise<boolean> =>
    isCured(await run('with those folders', layout.plus({ whole: folders }), 'narrow'));
  return { folders, needsWholeInstall: hasNarrowInstall && !(await isEnough()) };
}

export async function examine(given: Examination): Promise<Verdict> {
  let runs = 0;
  const run: Examination['run'] = (what, ...rest) => given.run(`Run ${++runs}, ${what}`, ...rest);
  const examination = { ...given, run };
  const runBoth = async (again = ''): Promise<[Trial, Trial]> => [
    await run(`in the sparse tree${again}`, given.layout, 'narrow'),
    await run(`in the full tree${again}`, Layout.FULL, 'whole'),
  ];
  const [sparse, full] = await runBoth();
  let comparison = compareTrials([sparse], [full]);
  const tries = comparison.isCured(sparse) ? [] : await guess(examination, sparse, comparison);
  const cure = (): Cause | undefined => tries.find(({ trial }) => comparison.isCured(trial));
  if (!comparison.isCured(sparse) && !cure()) {
    const [sparseAgain, fullAgain] = await runBoth(' again');
    if (sparseAgain.exitCode !== sparse.exitCode || fullAgain.exitCode !== full.exitCode) {
      throw failure(
        `The command varies by itself: it exited with ${sparse.exitCode} and ${sparseAgain.exitCode} in the sparse tree, and with ${full.exitCode} and ${fullAgain.exitCode} in the full one.`,
        'Audit a command whose exit code is steady.',
      );
    }
    comparison = compareTrials([sparse, sparseAgain], [full, fullAgain]);
  }
  const { differing, varying } = comparison;
  const ok = sparse.exitCode === full.exitCode && differing.length === 0;
  let cause = ok ? NO_CAUSE : cure();
  if (!cause) {
    given.say(`The results differ. Looking for the folders that cause it, in up to ${MOST_RUNS} runs.`);
    cause = await bisect(examination, sparse, comparison, () => runs < MOST_RUNS - 1);
  }
  const { folders, needsWholeInstall } = cause;
  return { ok, folders, needsWholeInstall, differing, varying, sparse, full, runs };
}
