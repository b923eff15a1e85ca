// The text of the commands that only look.
import { describeSelection } from '../../core/model/selection';
import { exitCodeOfCheck, type Presentation } from '../../core/output/present';
import { shareOfFiles, table, titledList } from '../../core/output/style';
import { badInput, ExitCode } from '../../core/support/errors';
import { count } from '../../core/support/text';
import type { AffectedResult } from './affected';
import type { PlanResult } from './describe-plan';
import type { GrepResult } from './grep';
import type { ProfilesResult, ValidateResult } from './profiles';
import type { VerifyResult } from './verify';
import type { WhyResult } from './why';

const showPlan: Presentation<PlanResult> = {
  isAnswer: true,
  text(result, colors) {
    const whole = result.folders.filter((folder) => !/\/_+$/.test(folder));
    const shallow = result.folders.length - whole.length;
    return [
      `${colors.bold(describeSelection(result.selection))}: ${shareOfFiles(result.filesOnDisk, result.filesInRepository)}`,
      ...titledList(`Projects (${result.projects.length})`, result.projects),
      ...titledList(`The shard's own (${result.shard?.projects.length})`, result.shard?.projects ?? []),
      ...titledList(`Folders (${whole.length}${shallow > 0 ? `, and the top level of ${shallow} more` : ''})`, whole),
      ...titledList(`Files (${result.files.length})`, result.files),
    ];
  },
};

function matrixLine({ matrix }: PlanResult): string[] {
  if (!matrix) throw badInput('A matrix needs the number of parts.', 'Pass --shards N.');
  return [JSON.stringify(matrix)];
}

export const PLAN_FORMATS = {
  text: showPlan,
  paths: { isAnswer: true, isVerbatim: true, text: (result) => result.paths },
  projects: { isAnswer: true, text: (result) => result.targets },
  matrix: { isAnswer: true, text: matrixLine },
} satisfies Record<string, Presentation<PlanResult>>;

export const showAffected: Presentation<AffectedResult> = {
  isAnswer: true,
  text: ({ base, files, changed, projects, dependencies }) => [
    `${count(files.length, 'file')} changed since ${base.slice(0, 10)}, affecting ${count(projects.length, 'project')}`,
    ...titledList('Changed', changed),
    ...titledList(
      'Dependents',
      projects.filter((name) => !changed.includes(name)),
    ),
    ...titledList('Needed to build them', dependencies),
  ],
};

export const showWhy: Presentation<WhyResult> = {
  isAnswer: true,
  text({ subject, present, chain, cure }, colors) {
    const verdict = {
      whole: 'is checked out',
      partly: 'has only its top level or some folders checked out',
      absent: 'is not checked out',
    }[present];
    const steps = chain.map((step, index) => `  ${index === 0 ? '' : '-> '}${step}`);
    return [`${colors.bold(subject)} ${verdict}:`, ...steps, ...(cure ? [`To get it: ${colors.cyan(cure)}`] : [])];
  },
};

export const showProfiles: Presentation<ProfilesResult> = {
  isAnswer: true,
  text({ profiles }, colors) {
    const rows = profiles.map(({ name, selected, projects, files, description, error }) => [
      `${selected ? '*' : ' '} ${colors.bold(name)}`,
      error ? colors.red('broken') : `${count(projects.length, 'project')}, ${count(files, 'file')}`,
      description,
    ]);
    return rows.length > 0 ? table(rows) : ['No profiles. "monosparse init-profile --profile NAME" makes one.'];
  },
};

export const showValidation: Presentation<ValidateResult> = {
  exitCode: (result) => (result.ok ? ExitCode.done : ExitCode.usage),
  text({ profiles }, colors) {
    const errors = profiles.flatMap(({ name, error }) => (error ? `${colors.red(name)}: ${error}` : []));
    return [...errors, `${count(profiles.length, 'profile')} checked, ${errors.length} with errors`];
  },
};

export function showGrep(namesOnly: boolean | undefined): Presentation<GrepResult> {
  return {
    isAnswer: true,
    isVerbatim: true,
    // As grep does.
    exitCode: (result) => (result.matches.length > 0 ? ExitCode.done : ExitCode.failed),
    text({ matches }, colors) {
      const lines = matches.map(({ path, line, text, absent }) => {
        const name = `${absent ? colors.yellow('[absent] ') : ''}${colors.magenta(path)}`;
        return namesOnly ? name : `${name}:${colors.green(line)}:${text}`;
      });
      return [...new Set(lines)];
    },
  };
}

export const showVerify: Presentation<VerifyResult> = {
  exitCode: (result) => exitCodeOfCheck(!result.ok),
  text: ({ ok, checked, missing, pointers, dangling }) =>
    ok
      ? [`${count(checked, 'file')} planned, all on disk`]
      : [
          ...titledList('Missing ("monosparse sync" brings them, or "git restore" if they were deleted):', missing),
          ...titledList('LFS pointers ("monosparse sync --lfs" fills them):', pointers),
          ...titledList('Links to what is not checked out (add their targets to the selection):', dangling),
        ],
};
