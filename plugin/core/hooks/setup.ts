// Installing the hooks as a side effect of other commands. Tools like Rush and husky remove them, so each command checks.
import * as path from 'node:path';
import { HOOKS_SETTING } from '../git/own-settings';
import { reopen, type Repository } from '../git/repository';
import { orWarn, type Session } from '../git/session';
import { inlineList } from '../support/text';
import { hasOurBlock, HOOK_NAMES, isForJob } from './blocks';
import { addHooks, missingHooks, type HookReport } from './install';
import { hasLauncher } from './launcher';
import { hasLayoutList } from './layout-list';
import { hasMonitor } from './monitor';

/** False after `hooks uninstall`. */
export function allowsHooks({ config }: Repository): boolean {
  return config.flag(HOOKS_SETTING) ?? true;
}

/** `installedHooks` is a folder of committed hooks with which an install replaces all others. */
export function willLoseHooks(installedHooks: string | undefined): boolean {
  return installedHooks !== undefined && !HOOK_NAMES.every((hook) => hasOurBlock(path.join(installedHooks, hook)));
}

export function hookWarnings({ skipped, passedOnTo }: HookReport): string[] {
  const cure = '"monosparse hooks install --shared"';
  if (passedOnTo !== undefined) {
    return [
      `The hooks in ${passedOnTo} are part of the worktree, so Git now runs them through ours. ${cure} adds ours to them instead, to be committed.`,
    ];
  }
  if (skipped.length === 0) return [];
  return [
    `These hooks are shared with other repositories, so they were not edited and will not realign the checkout: ${inlineList(skipped)}. ${cure} edits them.`,
  ];
}

export async function keepHooksInstalled(
  { repo, warnings }: Session,
  installedHooks?: () => Promise<string | undefined>,
): Promise<void> {
  if (!allowsHooks(repo)) return;
  await orWarn(warnings, 'The Git hooks could not be installed', async () => {
    const report = await addHooks({ ...repo, git: repo.git.with({ signal: undefined }) }, false);
    warnings.push(...hookWarnings(report));
    if (report.changed.length > 0 && !isForJob(repo) && willLoseHooks(await installedHooks?.())) {
      warnings.push(
        'A plain install removes the hooks until the next monosparse command. To keep them, run "monosparse hooks install --shared" and commit what it writes.',
      );
    }
  });
}

/** Puts back the hooks that another program has removed, and gives what to tell the user of that. */
export async function restoreHooks(opened: Repository): Promise<string[]> {
  const areGone = (repo: Repository): boolean =>
    allowsHooks(repo) &&
    hasLauncher(repo) &&
    hasLayoutList(repo) &&
    (missingHooks(repo).length > 0 || !hasMonitor(repo));
  const said: string[] = [];
  if (!areGone(opened)) return said;
  await orWarn(said, 'The Git hooks are missing, and could not be put back', async () => {
    const repo = await reopen(opened);
    if (!areGone(repo) || (await addHooks(repo, false)).changed.length === 0) return;
    said.push(
      'The Git hooks of monosparse were missing, and have been put back. If you have switched or pulled without them, run "monosparse sync".',
    );
  });
  return said;
}
