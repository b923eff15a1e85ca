// Remembers that the worktree matched its plan, so that a command with nothing to do can see so without planning.
import * as path from 'node:path';
import { stateFile } from '../../change/journal';
import { loanFile } from '../../context/loan';
import { diffTrees } from '../../git/objects';
import type { TreeChange } from '../../git/objects';
import { indexFile, privatePath } from '../../git/repository';
import type { Repository } from '../../git/repository';
import type { Revision } from '../../git/revision';
import { currentLayout, patternsFile } from '../../git/sparse';
import { unskippedFiles } from '../../git/status';
import { packageVersion } from '../../install-location';
import type { TreeQuestions } from '../../planning/tree';
import { readCache, stampOf, writeAtomically } from '../../support/disk';
import { baseName, closestIn, parentOf } from '../../support/paths';
import type { CheckoutResult } from './summary';

interface Aligned {
  /** The release that wrote it, since another may plan differently. */
  version: string;
  settings: string;
  /** The stamp of the index, if the files on disk were checked too. */
  index?: string;
  /** Every file that the plan was read from, or looked for in vain. */
  stamps: [string, string][];
  questions: TreeQuestions;
  hooks: boolean;
  result: CheckoutResult;
}

function alignedFile(repo: Repository): string {
  return privatePath(repo, 'aligned.json');
}

function settingsOf(repo: Repository): string {
  const keys = ['core.sparseCheckout', 'core.sparseCheckoutCone', 'index.sparse', 'core.hooksPath'];
  return JSON.stringify([repo.root, ...keys.map((key) => repo.config.get(key))]);
}

function store(repo: Repository, aligned: Aligned): void {
  try {
    writeAtomically(alignedFile(repo), JSON.stringify(aligned));
  } catch {
    // Only a cache: without it the next command plans anew.
  }
}

export function rememberAligned(
  repo: Repository,
  revision: Revision,
  known: Pick<Aligned, 'questions' | 'hooks' | 'result'>,
  sawIndex: boolean,
): void {
  const own = [patternsFile(repo), stateFile(repo), loanFile(repo)].map((file): [string, string] => [
    file,
    stampOf(file),
  ]);
  const index = sawIndex ? stampOf(indexFile(repo)) : undefined;
  const aligned: Aligned = {
    version: packageVersion(),
    settings: settingsOf(repo),
    index,
    stamps: [...revision.stamps, ...own],
    ...known,
  };
  store(repo, aligned);
}

function couldAlterPlan(repo: Repository, { stamps, questions }: Aligned, changes: readonly TreeChange[]): boolean {
  const read = new Set(stamps.map(([file]) => file));
  const [paths, childrenOf, everythingUnder] = [
    new Set(questions.paths),
    new Set(questions.childrenOf),
    new Set(questions.everythingUnder),
  ];
  const wasAsked = (file: string): boolean =>
    paths.has(file) ||
    childrenOf.has(parentOf(file)) ||
    closestIn(everythingUnder, file) !== undefined ||
    questions.names.includes(baseName(file));
  return changes.some(
    ({ path: file, status, isFolder, isLink }) =>
      isLink || (status === 'M' ? !isFolder && read.has(`${repo.root}${path.sep}${file}`) : wasAsked(file)),
  );
}

/** What was remembered, if the plan cannot have changed since, and how the commit has. */
async function stillValid(repo: Repository, aligned: Aligned): Promise<TreeChange[] | undefined> {
  const { commit } = repo.head;
  if (!commit || aligned.settings !== settingsOf(repo)) return undefined;
  const diff =
    aligned.result.commit === commit
      ? []
      : diffTrees(repo.git, aligned.result.commit, commit, true).catch(() => undefined);
  const isUnedited = aligned.stamps.every(([file, stamp]) => stampOf(file) === stamp);
  const changes = await diff;
  return isUnedited && changes && (changes.length === 0 || !couldAlterPlan(repo, aligned, changes))
    ? changes
    : undefined;
}

/** For a hook, where Git has just applied the patterns itself. */
export async function patternsStillHold(repo: Repository): Promise<boolean> {
  const aligned = readCache<Aligned>(alignedFile(repo), packageVersion());
  return aligned !== undefined && (await stillValid(repo, aligned)) !== undefined;
}

/** The result of a checkout that has nothing to do, where that can be shown without planning. */
export async function unchangedResult(repo: Repository): Promise<Pick<Aligned, 'result' | 'hooks'> | undefined> {
  const aligned = readCache<Aligned>(alignedFile(repo), packageVersion());
  if (!aligned) return undefined;
  // Even `git status` rewrites the index, so a new one is looked into rather than distrusted.
  const index = stampOf(indexFile(repo));
  const listing = aligned.index === index ? undefined : unskippedFiles(repo.git).catch(() => [] as string[]);
  const validity = stillValid(repo, aligned);
  const layout = listing && currentLayout(repo);
  const [changes, present] = await Promise.all([validity, listing]);
  if (!changes || (changes.length > 0 && !layout)) return undefined;
  const growth = (counts: (file: string) => boolean | undefined): number =>
    changes.reduce(
      (sum, { path: file, status, isFolder }) =>
        sum + (isFolder || !counts(file) ? 0 : Number(status === 'A') - Number(status === 'D')),
      0,
    );
  const filesOnDisk = aligned.result.filesOnDisk + growth((file) => layout?.holds(file));
  if (present && (present.length !== filesOnDisk || !present.every((file) => layout?.holds(file)))) return undefined;
  const now = {
    branch: repo.head.branch ?? null,
    commit: repo.head.commit ?? '',
    filesOnDisk,
    filesInRepository: aligned.result.filesInRepository + growth(() => true),
  };
  const result = { ...aligned.result, ...now };
  if (present) store(repo, { ...aligned, index, result });
  return { hooks: aligned.hooks, result };
}
