// Remembers that the worktree matched its plan, so that a command with nothing to do can see so without planning.
import * as path from 'node:path';
import type { Change } from '../../change/goal';
import { stateFile } from '../../change/journal';
import { UNIT_MARKERS } from '../../change/work-rules';
import { loanFile } from '../../context/loan';
import { stopWatching, watch } from '../../git/hooks/watch';
import type { Sources } from '../../git/hooks/watch';
import { diffTrees, withoutFetching } from '../../git/objects';
import type { TreeChange } from '../../git/objects';
import { indexFile, privatePath } from '../../git/repository';
import type { Repository } from '../../git/repository';
import { NOT_STAMPED } from '../../git/revision';
import { currentLayout, patternsFile } from '../../git/sparse';
import { unskippedFiles } from '../../git/status';
import type { LocalWork } from '../../git/status';
import { packageVersion, scriptPath } from '../../install-location';
import { FILE_NAMES, lstat, readCache, remove, stampOf, writeAtomically } from '../../support/disk';
import { baseName, closestIn, parentOf, withAncestors } from '../../support/paths';
import type { Installable } from '../../workspaces/tool';
import type { CheckoutResult } from './summary';

export interface Aligned extends Sources {
  /** The release that wrote it, since another may plan differently. */
  version: string;
  settings: string;
  /** The stamp of the index, if the files on disk were checked too. */
  index?: string;
  hooks: boolean;
  /** Their state is not remembered, so only a hook may go by this. */
  hasSubmodules: boolean;
  held: readonly Installable[];
  result: CheckoutResult;
}

function alignedFile(repo: Repository): string {
  return privatePath(repo, 'aligned.json');
}

function settingsOf(repo: Repository): string {
  const flags = ['core.sparseCheckout', 'core.sparseCheckoutCone', 'index.sparse'].map((key) => repo.config.flag(key));
  return JSON.stringify([repo.root, repo.config.get('core.hooksPath'), ...flags]);
}

function isUnedited({ stamps }: Sources): boolean {
  return stamps.every(([file, stamp]) => stampOf(file) === stamp);
}

function store(repo: Repository, aligned: Aligned): void {
  try {
    writeAtomically(alignedFile(repo), JSON.stringify(aligned));
  } catch {
    // Only a cache: without it the next command plans anew.
  }
}

function watchFor(repo: Repository, aligned: Aligned): void {
  try {
    watch(repo, aligned);
    // The hook would take an edit that was made before now for old.
    if (!isUnedited(aligned)) stopWatching(repo);
  } catch {
    // Without it the hook starts Node.
  }
}

export function forgetAligned(repo: Repository): void {
  stopWatching(repo);
  remove(alignedFile(repo));
}

/** Whether planning from the working tree could meet this work. */
function bearsOnPlan(repo: Repository, read: ReadonlyMap<string, string>, { path: file }: LocalWork): boolean {
  const places = [file, parentOf(file) + FILE_NAMES].map((place) => `${repo.root}${path.sep}${place}`);
  return UNIT_MARKERS.includes(baseName(file)) || places.some((place) => read.has(place));
}

/**
 * The stamps once a change is applied, whose files came and went with no change to what they say. Undefined if the
 * plan was read from a commit, and the working tree may say otherwise.
 */
function stampsAfter(
  repo: Repository,
  { stamps }: Sources,
  change: Change | undefined,
): Map<string, string> | undefined {
  const after = new Map(stamps);
  if (!change) return after;
  const isOfCommit = stamps.some(([, stamp]) => stamp === NOT_STAMPED);
  if (isOfCommit && change.survey.work.some((item) => bearsOnPlan(repo, after, item))) return undefined;
  const moved = withAncestors([...change.removed, ...change.written.map((entry) => entry.path)]);
  for (const [file, stamp] of stamps) {
    const wasMoved = moved.has(file.slice(repo.root.length + 1).replace(/[\\/]\0+$/, ''));
    if (!wasMoved && stamp !== NOT_STAMPED) continue;
    if (!wasMoved && !file.endsWith('\0') && (lstat(file)?.ctimeMs ?? 0) > repo.openedAt) return undefined;
    after.set(file, stampOf(file));
  }
  return after;
}

export function rememberAligned(
  repo: Repository,
  known: Omit<Aligned, 'version' | 'settings' | 'index'>,
  change: Change | undefined,
): void {
  const stamps = stampsAfter(repo, known, change);
  if (!stamps) return forgetAligned(repo);
  for (const file of [patternsFile(repo), stateFile(repo), loanFile(repo), scriptPath('monosparse')]) {
    stamps.set(file, stampOf(file));
  }
  const index = change && stampOf(indexFile(repo));
  const aligned = {
    ...known,
    version: packageVersion(),
    settings: settingsOf(repo),
    index,
    stamps: [...stamps],
  };
  store(repo, aligned);
  if (known.hooks) watchFor(repo, aligned);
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
    ({ path: file, status, isFolder, isLinkOrSubmodule }) =>
      isLinkOrSubmodule || (status === 'M' ? !isFolder && read.has(`${repo.root}${path.sep}${file}`) : wasAsked(file)),
  );
}

function readAligned(repo: Repository): Aligned | undefined {
  const aligned = readCache<Aligned>(alignedFile(repo), packageVersion());
  return aligned?.settings === settingsOf(repo) ? aligned : undefined;
}

/** How the commit differs from the remembered one, if the plan cannot. */
async function harmlessChanges(
  repo: Repository,
  aligned: Aligned,
  commit = repo.head.commit,
): Promise<TreeChange[] | undefined> {
  if (!commit) return undefined;
  const diff =
    aligned.commit === commit
      ? []
      : diffTrees(withoutFetching(repo.git), aligned.commit, commit, true).catch(() => undefined);
  const isSame = isUnedited(aligned);
  const changes = await diff;
  return isSame && changes && (changes.length === 0 || !couldAlterPlan(repo, aligned, changes)) ? changes : undefined;
}

/** What was remembered, if its plan is that of this commit too. */
export async function alignedAt(repo: Repository, commit: string): Promise<Aligned | undefined> {
  const aligned = readAligned(repo);
  return aligned && !aligned.hasSubmodules && (await harmlessChanges(repo, aligned, commit)) ? aligned : undefined;
}

/** For a hook, where Git has just applied the patterns itself. */
export async function patternsStillHold(repo: Repository): Promise<boolean> {
  const aligned = readAligned(repo);
  if (!aligned || !(await harmlessChanges(repo, aligned))) return false;
  watchFor(repo, aligned);
  return true;
}

/** The result of a checkout that has nothing to do, where that can be shown without planning. */
export async function unchangedResult(repo: Repository): Promise<Pick<Aligned, 'result' | 'hooks'> | undefined> {
  const aligned = readAligned(repo);
  if (!aligned || aligned.hasSubmodules) return undefined;
  // Even `git status` rewrites the index, so a new one is looked into rather than distrusted.
  const index = stampOf(indexFile(repo));
  const listing = aligned.index === index ? undefined : unskippedFiles(repo.git).catch(() => [] as string[]);
  const validity = harmlessChanges(repo, aligned);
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
  if (present) store(repo, { ...aligned, commit: now.commit, index, result });
  return { hooks: aligned.hooks, result };
}
