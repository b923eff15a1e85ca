import { selectionFlags } from '../../core/commands/shared-flags';
import { flag, presented, type CommandSpec } from '../../core/commands/spec';
import { exitCodeOfCheck, type Presentation } from '../../core/output/present';
import { listed } from '../../core/output/style';
import type { AuditResult } from './audit';

const showAudit: Presentation<AuditResult> = {
  exitCode: (result) => exitCodeOfCheck(!result.ok),
  text({ ok, exitCodes: { sparse, full }, files, folders, needsWholeInstall, output, fixed }) {
    if (ok) return [`No difference: the command exits with ${full} in both trees, and writes the same files.`];
    const cure =
      fixed === undefined
        ? 'Pass --fix to add them to the profile or config.'
        : `Added to ${fixed}. Commit it, and run "monosparse sync".`;
    return [
      ...(sparse === full
        ? []
        : [`The command exits with ${sparse} in the sparse tree, and with ${full} in the full one.`]),
      ...output.map((line) => `  ${line}`),
      ...listed('Written differently:', files),
      ...listed(
        'It needs these absent folders:',
        folders.map((folder) => folder || '.'),
      ),
      ...(folders.length > 0 ? [cure] : []),
      ...(needsWholeInstall
        ? [
            'It needs packages that the selection\'s install leaves out. Declare them, or run "monosparse install --all".',
          ]
        : []),
      ...(folders.length > 0 || needsWholeInstall
        ? []
        : ['No absent folder is the cause. The command acts on whether the checkout is sparse, or on chance.']),
    ];
  },
};

export const AUDIT_COMMAND: CommandSpec = {
  usage: 'audit <command...>',
  help: 'run a command in a sparse and a full scratch tree, and compare',
  example: 'audit --profile web -- nx test web',
  flags: [...selectionFlags(), flag('--fix', 'write the missing folders into the profile or config')],
  passesThrough: true,
  run: presented(async () => (await import('./audit')).audit, showAudit),
};
