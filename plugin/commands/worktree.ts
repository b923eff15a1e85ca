import * as fs from 'node:fs';
import * as path from 'node:path';
import { withLock } from '../change/session';
import { resolveTarget } from '../change/target';
import type { TargetOptions } from '../change/target';
import { amend } from '../context/amend';
import { inspect, open, withGit } from '../context/session';
import type { CommonOptions } from '../context/session';
import { readState } from '../context/state';
import type { State } from '../context/state';
import { openView } from '../context/view';
import { checkGitVariables } from '../git/environment';
import { silentTeamHooks } from '../git/hooks/install';
import { runGitHook } from '../git/hooks/run';
import { findBranch } from '../git/refs';
import { headCommit } from '../git/repository';
import type { Git } from '../git/run';
import { emptySelection } from '../planning/selection';
import type { SelectionOptions } from '../planning/selection';
import { draftsIn, writeDrafts } from '../profiles/drafts';
import type { ProfileDrafts } from '../profiles/drafts';
import { readText, remove, removeEmptyFolders } from '../support/disk';
import type { Alignment } from './steps/alignment';
import { realign } from './steps/realign';
import type { CheckoutResult, Realigned } from './steps/summary';
import { inNewFolder, thenInstall } from './steps/then-install';
import type { InstallOption } from './steps/then-install';

export interface AddWorktreeOptions extends CommonOptions, SelectionOptions, TargetOptions, InstallOption {
  path: string;
}

/** A bare repository has no selection to start from. */
async function sourceOf(git: Git): Promise<{ git: Git; state?: State; drafts: ProfileDrafts; warnings: string[] }> {
  await checkGitVariables(git);
  if ((await git.text(['rev-parse', '--is-bare-repository'])) === 'true') return { git, drafts: {}, warnings: [] };
  const source = await inspect(git);
  headCommit(source.repo);
  const { revision, catalog } = await openView({ ...source, warnings: [] }, { mayRunTools: false });
  const drafts = await draftsIn(
    source.repo,
    revision,
    catalog.names.flatMap((name) => catalog.fileOf(name) ?? []),
  );
  return { git: source.repo.git, state: readState(source), drafts, warnings: source.warnings };
}

/** The files that we wrote are undone already. `git worktree remove` would take whatever else has appeared there. */
function takeAway(folder: string, existed: boolean): void {
  const link = path.join(folder, '.git');
  const gitDir = /^gitdir: (.*)/.exec(readText(link) ?? '')?.[1];
  if (gitDir !== undefined) [path.resolve(folder, gitDir), link].forEach(remove);
  if (!existed) removeEmptyFolders(path.dirname(folder), path.basename(folder));
}

/** Adds a worktree that starts from this one's selection, and never holds more than its own. */
export async function addWorktree(options: AddWorktreeOptions): Promise<CheckoutResult> {
  const outcome = await withGit(options, async (outer) => {
    const { git, state, drafts, warnings } = await sourceOf(outer);
    const typedIn = outer.context.cwd;
    const folder = path.resolve(typedIn, options.path);
    // As Git does: with no branch named, one is named after the folder.
    const name = path.basename(folder);
    const isNamed = (options.ref ?? options.newBranch ?? options.resetBranch) !== undefined;
    const wanted = isNamed ? options : (await findBranch(git, name)) ? { ref: name } : { newBranch: name };
    const existed = fs.existsSync(folder);
    await git.bytes(['worktree', 'add', '--no-checkout', '--detach', '--', folder, 'HEAD']);
    const fill = async (): Promise<Realigned> =>
      withLock({ repo: await open(git.with({ cwd: folder })), warnings }, 'worktree add', async (session) => {
        writeDrafts(session.repo, drafts);
        const select: Alignment['select'] = async (view) =>
          (await amend(view, state?.selection, options, typedIn)) ?? emptySelection();
        const target = await resolveTarget(session.repo, wanted);
        return realign(session, { command: 'worktree add', state, typed: options, select, target });
      });
    const realigned = await fill().catch((error: unknown) => {
      takeAway(folder, existed);
      throw error;
    });
    const { commit, warnings: later } = realigned.result;
    const hook = ['post-checkout', '0'.repeat(commit.length), commit, '1'];
    const made = await open(git.with({ cwd: folder, signal: undefined }));
    // Git fills a new worktree with a reset, which leaves this.
    await made.git.attempt(['update-ref', 'ORIG_HEAD', commit]);
    await runGitHook(made, hook, later);
    const silent = options.install ? undefined : silentTeamHooks(made);
    if (silent) later.push(`${silent} Run "monosparse install" there.`);
    return realigned;
  });
  return thenInstall(options, inNewFolder(outcome, options));
}
