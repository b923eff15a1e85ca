// The text of the commands that check, set up and keep up.
import type { AuditResult } from '../audit/audit';
import type { BackfillResult } from '../checkout/backfill';
import type { CleanResult } from './clean';
import type { DoctorResult } from '../doctor/doctor';
import type { FetchResult } from '../checkout/fetch';
import type { GraphResult } from '../init/graph-file';
import type { HooksResult } from '../follow-git/switch-hooks';
import type { InitResult } from '../init/init';
import type { RunResult } from '../run/run';
import type { DeleteResult } from './delete';
import type { ConfigureResult, RegistryResult } from './registry';
import type { VerifyResult } from '../query/verify';
import { ExitCode } from '../../core/support/errors';
import { count, inlineList } from '../../core/support/text';
import type { Outcome } from '../../core/worktree/enter';
import type { Presentation } from '../../core/output/present';
import { listed } from '../query/text';

const differs = (isDifferent: boolean): number => (isDifferent ? ExitCode.different : ExitCode.done);

export const showWritten: Presentation<Outcome & { file: string }> = { text: ({ file }) => [`Wrote ${file}`] };

export const showGraphUpdate: Presentation<GraphResult> = {
  text: ({ file, changed, projects, edges }) => [
    `${changed ? `Wrote ${file}` : `${file} is up to date`}: ${count(projects.length, 'project')}, ${count(edges, 'edge')}`,
  ],
};

export const showGraphCheck: Presentation<GraphResult> = {
  exitCode: (result) => differs(result.changed),
  text: ({ file, changed, differences }) =>
    changed
      ? [
          ...listed(`${file} differs from the graph that Nx computes:`, differences),
          'Run "monosparse graph --update" and commit it.',
        ]
      : [`${file} is up to date`],
};

export const showInit: Presentation<InitResult> = {
  text: ({ files }) => [
    ...(files.length > 0 ? listed('Set up. Commit these files:', files) : ['Already set up.']),
    'Next: monosparse init-profile --profile NAME',
  ],
};

export const showVerify: Presentation<VerifyResult> = {
  exitCode: (result) => differs(!result.ok),
  text: ({ ok, checked, missing, pointers, dangling }) =>
    ok
      ? [`${count(checked, 'file')} planned, all on disk`]
      : [
          ...listed('Missing ("monosparse sync" brings them, or "git restore" if they were deleted):', missing),
          ...listed('LFS pointers ("monosparse sync --lfs" fills them):', pointers),
          ...listed('Links to what is not checked out (add their targets to the selection):', dangling),
        ],
};

export const showAudit: Presentation<AuditResult> = {
  exitCode: (result) => differs(!result.ok),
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

export const showClean: Presentation<CleanResult> = {
  text({ leftovers, deleted }) {
    if (leftovers.length === 0) return ['No ignored files are left outside the checkout.'];
    return deleted
      ? listed('Deleted:', leftovers)
      : [...listed('Ignored files left outside the checkout:', leftovers), 'Pass --force to delete them.'];
  },
};

export const showFetch: Presentation<FetchResult> = {
  text: ({ remote, branches, dropped }) => [
    `Fetched ${branches.length > 0 ? `${inlineList(branches)} ` : ''}from ${remote}`,
    ...listed('Deleted on the remote:', dropped),
  ],
};

export function showHooks(verb: string): Presentation<HooksResult> {
  return { text: ({ files }) => (files.length > 0 ? listed(`${verb} the hooks:`, files) : ['No hook had to change.']) };
}

export const showDoctor: Presentation<DoctorResult> = {
  exitCode: (result) => differs(!result.ok),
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

export const showConfigured: Presentation<ConfigureResult> = {
  text: ({ repositories }) =>
    repositories.map(
      ({ root, settings, maintenance }) =>
        `${root}: ${count(settings.length, 'setting')} added, maintenance ${maintenance ? 'scheduled' : 'not scheduled'}`,
    ),
};

export const showRegistry: Presentation<RegistryResult> = { isAnswer: true, text: (result) => result.repositories };

export const showUnregistered: Presentation<RegistryResult> = {
  text: (result) => result.repositories.map((root) => `Unregistered ${root}`),
};

export const showTasks: Presentation<Outcome & { tasks: string[] }> = {
  text: ({ tasks }) => [`Ran ${tasks.join(', ')}`],
};

export const showDeleted: Presentation<DeleteResult> = {
  text: ({ folder, ignored, deleted }) => [
    `${deleted ? 'Deleted' : 'Would delete'} ${folder}`,
    ...listed('With these ignored files:', ignored),
  ],
};

/** Standard output is the command's. */
export const showRun: Presentation<RunResult> = { text: () => [], exitCode: (result) => result.exitCode };

export const showBackfill: Presentation<BackfillResult> = {
  text: ({ commits, objects }) => [
    objects === 0
      ? 'The history of these files is here already.'
      : `Fetched ${count(objects, 'file version')} from ${count(commits, 'commit')}`,
  ],
};
