// Remembers that the worktree matched its plan, so that a command with nothing to do can see so without planning.
import type { Change } from '../../change/goal';
import { stateFile } from '../../change/journal';
import { loanFile } from '../../context/loan';
import { stopWatching, watch } from '../../git/hooks/watch';
import type { Sources } from '../../git/hooks/watch';
import type { TreeChange } from '../../git/objects';
import { indexFile, privatePath } from '../../git/repository';
import type { Repository } from '../../git/repository';
import { NOT_STAMPED } from '../../git/revision';
import { currentLayout, patternsFile } from '../../git/sparse';
import { unskippedFiles } from '../../git/status';
import { packageVersion, scriptPath } from '../../install-location';
import { changeTimeIn, readCache, remove, stampOf, writeAtomically } from '../../support/disk';
import { withAncestors } from '../../support/paths';
import { harmlessChanges, isUnedited, meetsWork } from './sources';
import type { CheckoutResult } from './summary';

interface Aligned extends Sources {
  /** The release that wrote it, since another may plan differently. */
  version: string;
  settings: string;
  /** The stamp of the index, if the files on disk were checked too. */
  index?: string;
  hooks: boolean;
  /** Their state is not remembered, so only a hook may go by this. */
  hasSubmodules: boolean;
  result: CheckoutResult;
}

function alignedFile(repo: Repository): string {
  return privatePath(repo, 'aligned.json');
}

function settingsOf(repo: Repository): string {
  const flags = ['core.sparseCheckout', 'core.sparseCheckoutCone', 'index.sparse'].map((key) => repo.config.flag(key));
  return JSON.stringify([repo.root, repo.config.get('core.hooksPath'), ...flags]);
}

function store(repo: Repository, aligned: Aligned): void {
  try {
    writeAtomically(alignedFile(repo), JSON.stringify(aligned));
  } catch {
    // Only a cache: without it the next command plans anew.
  }
}

/** `older` are the stamps that were not taken just now. */
function watchFor(repo: Repository, aligned: Aligned, older = aligned.stamps): void {
  try {
    watch(repo, aligned);
    // The hook would take an edit that was made before now for old.
    if (!isUnedited(older)) stopWatching(repo);
  } catch {
    // Without it the hook starts Node.
  }
}

export function forgetAligned(repo: Repository): void {
  stopWatching(repo);
  remove(alignedFile(repo));
}

/**
 * The stamps once a change is applied, whose files came and went with no change to what they say. Undefined if the
 * plan was read from a commit, and the working tree may say otherwise.
 */
function stampsAfter(repo: Repository, sources: Sources, change: Change | undefined): Map<string, string> | undefined {
  const { stamps } = sources;
  const after = new Map(stamps);
  if (!change) return after;
  const isOfCommit = stamps.some(([, stamp]) => stamp === NOT_STAMPED);
  if (isOfCommit && meetsWork(repo, sources, change.survey.work)) return undefined;
  const moved = withAncestors([...change.removed, ...change.written.map((entry) => entry.path)]);
  for (const [file, stamp] of stamps) {
    const name = file.slice(repo.root.length + 1).replace(/[\\/]\0+$/, '');
    if (!moved.has(name) && stamp !== NOT_STAMPED) continue;
    const now = stampOf(file);
    const changedAt = moved.has(name) || file.endsWith('\0') ? NaN : changeTimeIn(now);
    const isIgnored = changedAt > 0 && !change.survey.present.has(name);
    if (isIgnored || changedAt > repo.openedAt) return undefined;
    after.set(file, now);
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
  if (known.hooks) {
    watchFor(
      repo,
      aligned,
      known.stamps.filter(([file, stamp]) => stamps.get(file) === stamp),
    );
  }
}

function readAligned(repo: Repository): Aligned | undefined {
  const aligned = readCache<Aligned>(alignedFile(repo), packageVersion());
  return aligned?.settings === settingsOf(repo) ? aligned : undefined;
}

/** How HEAD differs from the remembered commit, if the plan cannot. */
async function changesSince(repo: Repository, aligned: Aligned): Promise<TreeChange[] | undefined> {
  const changes = repo.head.commit === undefined ? undefined : harmlessChanges(repo, aligned, repo.head.commit);
  return isUnedited(aligned.stamps) ? changes : undefined;
}

/** For a hook, where Git has just applied the patterns itself. */
export async function patternsStillHold(repo: Repository): Promise<boolean> {
  const aligned = readAligned(repo);
  if (!aligned || !(await changesSince(repo, aligned))) return false;
  watchFor(repo, aligned);
  return true;
}

/** The result of a checkout that has nothing to do, where that can be shown without planning. */
export async function unchangedResult(repo: Repository): Promise<Pick<Aligned, 'result' | 'hooks'> | undefined> {
  const aligned = readAligned(repo);
  if (!aligned || aligned.hasSubmodules) return undefined;
  // Even `git status` rewrites the index, so a new one is looked into rather than distrusted.
  const index = stampOf(indexFile(repo));
  const listing = aligned.index === index ? undefined : unskippedFiles(repo).catch(() => [] as string[]);
  const validity = changesSince(repo, aligned);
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
