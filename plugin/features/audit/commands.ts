import { selectionFlags } from '../../core/commands/shared-flags';
import { flag, presented, type CommandSpec } from '../../core/commands/spec';
import { exitCodeOfCheck, type Presentation } from '../../core/output/present';
import { titledList } from '../../core/output/style';
import type { AuditResult } from './audit';

const NEEDS_WHOLE_INSTALL =
  'It needs packages that the selection\'s install leaves out. Declare them, or run "monosparse install --all".';
const NO_CAUSE = 'No absent folder is the cause. The command acts on whether the checkout is sparse, or on chance.';

const showAudit: Presentation<AuditResult> = {
  exitCode: (result) => exitCodeOfCheck(!result.ok),
  text({ ok, exitCodes: { sparse, full }, files, folders, needsWholeInstall, output, fixed }) {
    if (ok) return [`No difference: the command exits with ${full} in both trees, and writes the same files.`];
    const needed = folders.map((folder) => folder || '.');
    const cure =
      fixed === undefined
        ? 'Pass --fix to add them to the profile or config.'
        : `Added to ${fixed}. Commit it, and run "monosparse sync".`;
    const lines = [
      sparse !== full && `The command exits with ${sparse} in the sparse tree, and with ${full} in the full one.`,
      ...output.map((line) => `  ${line}`),
      ...titledList('Written differently:', files),
      ...titledList('It needs these absent folders:', needed),
      folders.length > 0 && cure,
      needsWholeInstall && NEEDS_WHOLE_INSTALL,
      folders.length === 0 && !needsWholeInstall && NO_CAUSE,
    ];
    return lines.filter((line) => line !== false);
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
