// What the Git hooks run, once their shell code has found that there may be something to do.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { widenForWork, withHookLock } from '../../core/change/widen';
import { headCommit, patternsFile, type Repository } from '../../core/git/repository';
import { orWarn, sayAtOnce, withoutTools, type Session } from '../../core/git/session';
import { surveyWorktree } from '../../core/git/status';
import { readTree } from '../../core/git/trees';
import { rebasedBranch } from '../../core/git/unfinished';
import { linkedWorktrees } from '../../core/git/worktrees';
import { COMMIT_HOOK, followsHead, INDEX_HOOK, LATE_HOOK, NEW_PATTERNS } from '../../core/hooks/blocks';
import { INDEX_EVENTS, noteIndex, type IndexEvent } from '../../core/hooks/index-hook';
import { addHooks, removeLateHook } from '../../core/hooks/install';
import { allowsHooks } from '../../core/hooks/setup';
import { withoutLoan, type Selection } from '../../core/model/selection';
import { readText } from '../../core/support/disk';
import { explain, failure } from '../../core/support/errors';
import { enter, withGit, type CommonOptions } from '../../core/worktree/enter';
import { stateFile } from '../../core/worktree/journal';
import { readSelection } from '../../core/worktree/state';
import { restoreUnstaged, untrackedToCome } from '../../core/worktree/unstaged';
import { checkCommit, noteBlindWrites, stopped } from '../commit-check';
import { followPlainPatterns, guardFilesAmong, makeWayForStash, repairGuard } from '../guard';
import { deferUntilEnd, followHead, operationUnderWay, type HookResult } from './follow-head';

/** What the launcher passes when an am has applied its last patch. */
const LAST_PATCH = 'last-patch';

/** The index that the Git command is working on, where it says so. */
const indexOfHook = (): string | undefined => process.env.GIT_INDEX_FILE && path.resolve(process.env.GIT_INDEX_FILE);

/** `git worktree add` copies the patterns. The selection behind them is that of the worktree they came from. */
function inheritedSelection(repo: Repository): Selection | undefined {
  const linked = linkedWorktrees(repo).map(({ gitDir }) => gitDir);
  const source = [repo.commonDir, ...linked].find(
    (gitDir) => fs.existsSync(stateFile({ gitDir })) && readText(patternsFile({ gitDir })) === repo.patterns,
  );
  const selection =
    source === undefined ? undefined : readSelection({ repo: { ...repo, gitDir: source }, warnings: [] });
  return selection && withoutLoan(selection);
}

async function afterHeadMoved(start: Session, hook: string, event: string): Promise<HookResult | undefined> {
  const { repo } = start;
  const isLastPatch = event === LAST_PATCH;
  const isEnd = isLastPatch || hook === 'post-rewrite' || hook === LATE_HOOK;
  const isRebasing = rebasedBranch(repo.gitDir) !== undefined;
  if (isEnd || !isRebasing) removeLateHook(repo);
  // This hook is left over from a rebase that was quit, so Git may be in the middle of any other command.
  if (hook === LATE_HOOK && !isRebasing) return undefined;
  return withHookLock(start, async (session) => {
    const isNewWorktree = hook === 'post-checkout' && /^0+$/.test(event);
    const selection = readSelection(session) ?? (isNewWorktree ? inheritedSelection(repo) : undefined);
    if (!selection) return undefined;
    const operation = isEnd ? undefined : await operationUnderWay(repo);
    if (operation) return deferUntilEnd(session, selection, operation);
    const result = await followHead(session, selection, isLastPatch);
    // The commit may have brought a hook manager, whose install is still to come.
    if (hook !== 'post-commit') await orWarn([], 'hooks', () => addHooks(session.repo, false));
    return result;
  });
}

async function afterIndexChanged(start: Session, selection: Selection, event: IndexEvent): Promise<HookResult> {
  const { repo } = start;
  if (event === 'stored') {
    await noteBlindWrites(repo, (await surveyWorktree(repo)).work);
    return { changed: false, warnings: [] };
  }
  const session = { ...start, isAfterGit: true };
  if (event === 'conflict') return widenForWork(session, selection);
  if (event === 'untracked') {
    const coming = await untrackedToCome(repo, indexOfHook());
    const paths = coming.map(({ path }) => path);
    const ofGuard = guardFilesAmong(repo, paths);
    const ofUser = coming.filter(({ path }) => !ofGuard.has(path));
    const result = await widenForWork(session, selection, ofUser);
    makeWayForStash(repo, [...ofGuard]);
    return result;
  }
  const deleted = await restoreUnstaged(repo, await readTree(repo, headCommit(repo)), event).catch((error: unknown) => {
    throw failure(
      `Git has unstaged changes to absent files, and they could not be put on disk: ${explain(error)}`,
      `"monosparse sync" cannot bring those back. If they were committed, "git reset ${repo.head.commit}" does.`,
    );
  });
  return widenForWork(session, selection, deleted);
}

async function beforeCommit(session: Session, selection: Selection): Promise<HookResult> {
  const reasons: string[] = [];
  await orWarn(session.warnings, 'This commit was not checked for what absent files do to it', async () => {
    reasons.push(...(await checkCommit(session, selection, indexOfHook())));
  });
  const warnings = session.warnings.splice(0);
  if (reasons.length === 0) return { changed: false, warnings };
  warnings.forEach((warning) => sayAtOnce(session, warning));
  throw stopped(reasons);
}

/** For the hooks that make no plan, and so have to ask the config themselves whether they may act. */
async function whileHeadStays(
  session: Session,
  act: (selection: Selection) => Promise<HookResult>,
  alsoIfWhole = false,
): Promise<HookResult | undefined> {
  const { repo } = session;
  try {
    const selection = repo.patterns === undefined && !alsoIfWhole ? undefined : readSelection({ repo, warnings: [] });
    if (!selection) return undefined;
    const { openWorkspace } = await import('../../core/workspace/open-workspace');
    const workspace = await openWorkspace({ ...session, warnings: [] }).catch(() => undefined);
    return workspace?.settings.hooks === false ? undefined : await act(selection);
  } finally {
    noteIndex(repo);
  }
}

/** Puts back the hooks and the guard's files that an install or `git clean` has taken. Git is waiting, so no lock is awaited. */
async function restoreHooksAndGuard(session: Session): Promise<undefined> {
  await addHooks(session.repo, false);
  await orWarn([], 'guard', () => repairGuard(session, 0));
}

/** Gives undefined when there was nothing to do. `event` is the hook's first argument, or what its shell code has found. */
export async function runHook(hook: string, event: string, options: CommonOptions): Promise<HookResult | undefined> {
  return withGit(options, async (git) => {
    const session = withoutTools({ repo: (await enter(git)).repo, warnings: [] });
    const { repo } = session;
    if (!allowsHooks(repo)) return undefined;
    if (event === NEW_PATTERNS) return void followPlainPatterns(repo);
    if (hook === INDEX_HOOK && event !== LAST_PATCH) {
      const known = INDEX_EVENTS.find((name) => name === event);
      if (!known) return restoreHooksAndGuard(session);
      return whileHeadStays(session, (selection) => afterIndexChanged(session, selection, known));
    }
    if (hook === COMMIT_HOOK) return whileHeadStays(session, (selection) => beforeCommit(session, selection), true);
    return repo.patterns === undefined || !followsHead(repo) ? undefined : afterHeadMoved(session, hook, event);
  });
}
