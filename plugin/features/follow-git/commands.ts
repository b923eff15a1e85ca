import { flag, presented, type CommandSpec } from '../../core/commands/spec';
import type { Presentation } from '../../core/output/present';
import { titledList } from '../../core/output/style';
import type { HooksResult } from './switch-hooks';

function showHooks(verb: string): Presentation<HooksResult> {
  return {
    text: ({ files }) => (files.length > 0 ? titledList(`${verb} the hooks:`, files) : ['No hook had to change.']),
  };
}

export const HOOKS_COMMANDS: readonly CommandSpec[] = [
  { usage: 'hooks', help: 'the Git hooks that realign after switch, pull, merge and rebase', example: 'hooks install' },
  {
    usage: 'hooks install',
    help: 'install the hooks',
    example: 'hooks install --shared',
    flags: [flag('--shared', 'also edit hooks that are tracked or shared')],
    run: presented(async () => (await import('./switch-hooks')).installHooks, showHooks('Installed')),
  },
  {
    usage: 'hooks uninstall',
    help: 'remove the hooks, and keep them off',
    example: 'hooks uninstall',
    run: presented(async () => (await import('./switch-hooks')).uninstallHooks, showHooks('Removed')),
  },
];
