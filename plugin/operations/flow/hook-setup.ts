// Installing the hooks as a side effect of other commands. Tools like Rush and husky remove them, so each command checks.
import * as path from 'node:path';
import { hasOurBlock, HOOK_NAMES } from '../../git/hooks/files';
import { installHooks, rushHooksFolder } from '../../git/hooks/install';
import type { HookReport } from '../../git/hooks/install';
import type { Repository } from '../../git/repository';
import { inlineList } from '../../support/text';
import { CI_SETTING, orWarn } from '../context/session';
import type { Session } from '../context/session';

/** The Git setting that `hooks uninstall` leaves, so that the next command does not put them back. */
export const HOOKS_SETTING = 'monosparse.hooks';

export function wantsHooks({ config }: Repository): boolean {
  return config.flag(HOOKS_SETTING) ?? !config.flag(CI_SETTING);
}

/** The folder of hooks that `rush install` will replace ours with, unless it has our block. */
export function rivalRushHooks(repo: Repository, workspaceRoot: string): string | undefined {
  const folder = rushHooksFolder(path.join(repo.root, workspaceRoot));
  return folder && !HOOK_NAMES.every((hook) => hasOurBlock(path.join(folder, hook))) ? folder : undefined;
}

export function hookWarnings({ skipped, passedOnTo }: HookReport): string[] {
  const cure = '"monosparse hooks install --shared"';
  if (passedOnTo !== undefined) {
    return [
      `The hooks in ${passedOnTo} are part of the worktree, so Git now runs them through ours. ${cure} adds ours to them instead, to be committed.`,
    ];
  }
  return skipped.length === 0
    ? []
    : [
        `These hooks are shared with other repositories, so they were not edited and will not realign the checkout: ${inlineList(skipped)}. ${cure} edits them.`,
      ];
}

export async function keepHooksInstalled({ repo, warnings }: Session, workspaceRoot = ''): Promise<void> {
  if (!wantsHooks(repo)) return;
  await orWarn(warnings, 'The Git hooks could not be installed', async () => {
    const report = await installHooks({ ...repo, git: repo.git.with({ signal: undefined }) }, false);
    warnings.push(...hookWarnings(report));
    if (report.changed.length > 0 && rivalRushHooks(repo, workspaceRoot)) {
      warnings.push(
        '"rush install" removes the hooks until the next monosparse command. To keep them, run "monosparse hooks install --shared" and commit common/git-hooks.',
      );
    }
  });
}
