import { configEdit } from '../../core/git/config';
import { HOOKS_SETTING } from '../../core/git/own-settings';
import { editSharedConfig, reopen } from '../../core/git/repository';
import { isForJob } from '../../core/hooks/blocks';
import { removeDispatcher } from '../../core/hooks/dispatcher';
import * as gitHooks from '../../core/hooks/install';
import { allowsHooks, hookWarnings } from '../../core/hooks/setup';
import { restoreSkipBits } from '../../core/rescue/hidden';
import { openWorkspace } from '../../core/workspace/open-workspace';
import { exclusively, type CommonOptions, type Outcome } from '../../core/worktree/enter';

export interface InstallHooksOptions extends CommonOptions {
  /** Also edit hooks that are tracked (husky's, Rush's) or that other repositories use. */
  shared?: boolean;
}

export interface HooksResult extends Outcome {
  /** The hook files written or removed. */
  files: string[];
}

export function installHooks(options: InstallHooksOptions = {}): Promise<HooksResult> {
  return exclusively(options, 'hooks install', async (session) => {
    const { warnings } = session;
    let { repo } = session;
    if (!allowsHooks(repo) || isForJob(repo)) {
      await editSharedConfig(repo, [configEdit.set(HOOKS_SETTING, 'true')]);
      repo = await reopen(repo);
    }
    const files: string[] = [];
    if (options.shared) {
      const workspace = await openWorkspace(session);
      const folders = gitHooks.teamHookFolders(repo, workspace.tool.installedHooks?.(workspace));
      files.push(...folders.flatMap(gitHooks.installTeamHooks));
      await removeDispatcher(repo);
      repo = await reopen(repo);
    }
    const report = await gitHooks.addHooks(repo, options.shared ?? false);
    warnings.push(...hookWarnings(report));
    return { files: [...report.changed, ...files], warnings };
  });
}

export function uninstallHooks(options: CommonOptions = {}): Promise<HooksResult> {
  return exclusively(options, 'hooks uninstall', async ({ repo, warnings }) => {
    await editSharedConfig(repo, [configEdit.set(HOOKS_SETTING, 'false')]);
    restoreSkipBits(repo);
    return { files: await gitHooks.removeHooks(repo), warnings };
  });
}
