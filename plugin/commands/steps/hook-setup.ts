// Installing the hooks as a side effect of other commands. Tools like Rush and husky remove them, so each command checks.
import * as path from 'node:path';
import { orWarn } from '../../change/session';
import type { Session } from '../../change/session';
import { hasOurBlock, HOOK_NAMES } from '../../git/hooks/files';
import { installHooks } from '../../git/hooks/install';
import type { HookReport } from '../../git/hooks/install';
import { CI_SETTING, HOOKS_SETTING } from '../../git/own-settings';
import type { Repository } from '../../git/repository';
import { inlineList } from '../../support/text';
import type { Site } from '../../workspaces/tool';

/** Whether hooks that are there may act. */
export function allowsHooks({ config }: Repository): boolean {
  return config.flag(HOOKS_SETTING) ?? !config.flag(CI_SETTING);
}

/** On a runner they would be in the way of the next job's `git lfs install`. */
export function wantsHooks(repo: Repository): boolean {
  return allowsHooks(repo) && /^(false|0|)$/i.test(process.env.CI ?? '');
}

/** Whether the tool's install will replace our hooks with committed ones that lack our block. */
export function willLoseHooks(site: Site): boolean {
  const folder = site.place.tool.installedHooks?.(site);
  return folder !== undefined && !HOOK_NAMES.every((hook) => hasOurBlock(path.join(folder, hook)));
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

export async function keepHooksInstalled({ repo, warnings }: Session, site?: Site): Promise<void> {
  if (!wantsHooks(repo)) return;
  await orWarn(warnings, 'The Git hooks could not be installed', async () => {
    const report = await installHooks({ ...repo, git: repo.git.with({ signal: undefined }) }, false);
    warnings.push(...hookWarnings(report));
    if (report.changed.length > 0 && site && willLoseHooks(site)) {
      warnings.push(
        'A plain install removes the hooks until the next monosparse command. To keep them, run "monosparse hooks install --shared" and commit what it writes.',
      );
    }
  });
}
