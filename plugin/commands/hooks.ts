import { configEdit } from '../git/config';
import { HOOKS_SETTING } from '../git/own-settings';
import { editSharedConfig, reopen } from '../git/repository';
import { removeDispatcher } from '../hooks/dispatcher';
import { isForJob } from '../hooks/files';
import * as gitHooks from '../hooks/install';
import { allowsHooks, hookWarnings } from '../hooks/setup';
import { restoreSkipBits } from '../rescue/hidden';
import { openWorkspace } from '../workspaces/open';
import { exclusively, type CommonOptions, type Outcome } from '../worktree/open';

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
      files.push(
        ...gitHooks
          .teamHookFolders(repo, workspace.tool.installedHooks?.(workspace))
          .flatMap(gitHooks.installTeamHooks),
      );
      await removeDispatcher(repo);
      repo = await reopen(repo);
    }
    const report = await gitHooks.installHooks(repo, options.shared ?? false);
    warnings.push(...hookWarnings(report));
    return { files: [...report.changed, ...files], warnings };
  });
}

export function uninstallHooks(options: CommonOptions = {}): Promise<HooksResult> {
  return exclusively(options, 'hooks uninstall', async ({ repo, warnings }) => {
    await editSharedConfig(repo, [configEdit.set(HOOKS_SETTING, 'false')]);
    restoreSkipBits(repo);
    return { files: await gitHooks.uninstallHooks(repo), warnings };
  });
}
