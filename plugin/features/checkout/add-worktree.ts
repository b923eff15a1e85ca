import * as path from 'node:path';
import { apply } from '../../core/change/apply';
import { diff } from '../../core/change/diff';
import type { CheckoutResult } from '../../core/change/summary';
import { resolveTarget, type TargetOptions } from '../../core/change/target';
import { checkGitVariables } from '../../core/git/environment';
import { findBranch } from '../../core/git/refs';
import { headCommit, reopen, type Repository } from '../../core/git/repository';
import type { Git } from '../../core/git/run';
import { withoutTools } from '../../core/git/session';
import { teamHooksWarning } from '../../core/hooks/install';
import { skeletonAlone, withoutLoan, type Selection, type SelectionOptions } from '../../core/model/selection';
import { planFromScratch } from '../../core/plan/from-scratch';
import { draftsIn, writeDrafts, type ProfileDrafts } from '../../core/profiles/drafts';
import { revisionToCheckOut } from '../../core/revision/open-revision';
import { select } from '../../core/selection/select';
import { exists } from '../../core/support/disk';
import { openWorkspace } from '../../core/workspace/open-workspace';
import { enterReadOnly, open, withGit, type CommonOptions } from '../../core/worktree/enter';
import { abandonWorktree, beginWorktree, finishWorktree, recoverNewWorktrees } from '../../core/worktree/new-worktree';
import { readSelection } from '../../core/worktree/state';
import { openWorktree } from '../../core/worktree/worktree';
import { withLock } from '../../core/worktree/worktree-lock';
import { inNewFolder, thenInstall, type CheckedOut, type InstallOption } from '../install';

export interface AddWorktreeOptions extends CommonOptions, SelectionOptions, TargetOptions, InstallOption {
  path: string;
}

interface Origin {
  git: Git;
  commonDir: string;
  source?: Repository;
  recorded?: Selection;
  drafts: ProfileDrafts;
  warnings: string[];
}

/** A bare repository has no selection to start from. */
async function originOf(git: Git): Promise<Origin> {
  await checkGitVariables(git);
  const [isBare, commonDir = ''] = await git.lines(['rev-parse', '--is-bare-repository', '--absolute-git-dir']);
  if (isBare === 'true') return { git, commonDir, drafts: {}, warnings: await recoverNewWorktrees(git, commonDir) };
  const session = await enterReadOnly(git);
  const { repo, warnings } = session;
  headCommit(repo);
  const { revision, profiles } = await openWorkspace(withoutTools({ ...session, warnings: [] }));
  const files = profiles.names.flatMap((name) => profiles.fileOf(name) ?? []);
  const drafts = await draftsIn(repo, revision, files);
  const selection = readSelection(session);
  const recorded = selection && withoutLoan(selection);
  return { git: repo.git, commonDir: repo.commonDir, source: repo, recorded, drafts, warnings };
}

/** Adds a worktree that starts from this one's selection, and never holds more than its own. */
export async function addWorktree(options: AddWorktreeOptions): Promise<CheckoutResult> {
  const outcome = await withGit(options, async (outer) => {
    const { git, commonDir, source, recorded, drafts, warnings } = await originOf(outer);
    const folder = path.resolve(outer.context.cwd, options.path);
    // As Git does: with no branch named, one is named after the folder.
    const name = path.basename(folder);
    const isNamed = (options.ref ?? options.newBranch ?? options.resetBranch) !== undefined;
    const wanted = isNamed ? options : (await findBranch(git, name)) ? { ref: name } : { newBranch: name };
    const fill = async (): Promise<CheckedOut & { made: Repository }> => {
      await beginWorktree(git, { folder, existed: exists(folder), source: source?.root });
      return withLock({ repo: await open(git.with({ cwd: folder })), warnings }, 'worktree add', async (session) => {
        writeDrafts(session.repo, drafts);
        const target = await resolveTarget(session.repo, wanted);
        const revision = await revisionToCheckOut(session, target);
        const typedIn = source ?? { outside: outer.context.cwd };
        const selection = (await select(recorded, options, revision, typedIn)) ?? skeletonAlone(options);
        const plan = await planFromScratch(selection, revision);
        const result = await apply(await diff(openWorktree(session), plan, target));
        return { result, incomplete: plan.incomplete, made: session.repo };
      });
    };
    const { made: opened, ...checkedOut } = await fill().catch((error: unknown) => {
      abandonWorktree(commonDir, folder);
      throw error;
    });
    const { commit, warnings: later } = checkedOut.result;
    // The checkout may have pointed Git at other hooks. If Git cannot be asked, the team's run from where they were.
    const made = await reopen(opened).catch(() => opened);
    checkedOut.result.copied = await finishWorktree(made, commit, source?.root, later);
    const silent = options.install ? undefined : teamHooksWarning(made);
    if (silent) later.push(`${silent} Run "monosparse install" there.`);
    return checkedOut;
  });
  return thenInstall(options, inNewFolder(outcome, options));
}
