import { flag, presented, type CommandSpec } from '../../core/commands/spec';
import { exitCodeOfCheck, showWritten, type Presentation } from '../../core/output/present';
import type { DoctorResult } from './doctor';

const showDoctor: Presentation<DoctorResult> = {
  exitCode: (result) => exitCodeOfCheck(!result.ok),
  text: ({ checks, findings, guards }, colors) => [
    ...checks.flatMap((check) => {
      const finding = findings.find((candidate) => candidate.check === check);
      if (!finding) return `${colors.green('ok     ')} ${check}`;
      if (finding.fixed) return `${colors.green('fixed  ')} ${check}: ${finding.message}`;
      const label = finding.severity === 'problem' ? colors.red('problem') : colors.yellow('advice ');
      return [`${label} ${check}: ${finding.message}`, `        Cure: ${colors.cyan(finding.cure)}`];
    }),
    ...guards.map((guard) => `Guarded: ${guard}`),
  ],
};

export const DOCTOR_COMMANDS: readonly CommandSpec[] = [
  {
    usage: 'doctor',
    help: 'look for what would make the checkout wrong or slow',
    example: 'doctor --fix',
    flags: [flag('--fix', 'apply the cures that are safe to apply')],
    run: presented(async () => (await import('./doctor')).doctor, showDoctor),
  },
  {
    usage: 'repo diagnose [path]',
    help: 'write a zip for a bug report',
    example: 'repo diagnose --output ..',
    flags: [flag('--output <dir>', 'the folder for the zip')],
    run: presented(async () => (await import('./diagnose')).diagnoseRepository, showWritten),
  },
];
