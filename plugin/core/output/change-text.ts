import type { CheckoutResult } from '../change/summary';
import { describeSelection } from '../model/selection';
import { count, inlineList, withCommas } from '../support/text';
import { share, table, type Colors } from './style';

export function headName({ branch, commit }: Pick<CheckoutResult, 'branch' | 'commit'>): string {
  return branch ?? `${commit.slice(0, 10)} (detached)`;
}

type Row = [isShown: boolean, label: string, text: string];

/** A filtered install names many projects. It was shown in full as it started. */
export function shortCommand(command: string): string {
  return command.length > 100 ? `${command.slice(0, 97)}...` : command;
}

function leanText({ leanByDefault, withoutFixtures, withoutTestImports }: CheckoutResult): string {
  return [
    'other projects have only what the tools need',
    withoutFixtures.length > 0 && `no large fixtures in ${inlineList(withoutFixtures, 4)}`,
    withoutTestImports.length > 0 && `not what the tests of ${inlineList(withoutTestImports, 4)} import`,
    leanByDefault && 'the default here, since the usual skeleton is over half of all files (--no-lean keeps that)',
  ]
    .filter(Boolean)
    .join('; ');
}

export function describeChange(result: CheckoutResult, colors: Colors): string[] {
  const { selection, importedProjects: imported, rootDependencies, added, removed, dryRun, changed } = result;
  const projects = [...result.projects, ...imported, ...rootDependencies.projects];
  const what = selection
    ? describeSelection(selection)
    : result.filesOnDisk === result.filesInRepository
      ? 'every file'
      : 'the current patterns';
  const verb = !changed ? 'Already holds' : dryRun ? 'Would check out' : 'Checked out';
  const rows: Row[] = [
    [
      projects.length > 0,
      'Projects',
      `${withCommas(projects.length)} of ${withCommas(result.projectsInWorkspace)}: ${inlineList(projects, 4)}`,
    ],
    [
      imported.length > 0,
      'Imported',
      `${withCommas(imported.length)} of them, by files that do not declare them: ${inlineList(imported, 4)}`,
    ],
    [
      rootDependencies.projects.length > 0,
      'For the root',
      `${withCommas(rootDependencies.projects.length)} of them, with ${count(rootDependencies.files, 'file')}, as its dependencies: ${inlineList(rootDependencies.projects, 4)}`,
    ],
    [
      result.shard !== undefined,
      'Shard',
      `${count(result.shard?.projects.length ?? 0, 'project')} of its own: ${inlineList(result.shard?.projects ?? [], 4) || 'none'}`,
    ],
    [added.length > 0, 'Added', `${count(added.length, 'folder')}: ${colors.green(inlineList(added, 4))}`],
    [removed.length > 0, 'Removed', `${count(removed.length, 'folder')}: ${colors.red(inlineList(removed, 4))}`],
    [removed.length === 0 && result.filesRemoved > 0, 'Removed', count(result.filesRemoved, 'file')],
    [true, 'On disk', share(result.filesOnDisk, result.filesInRepository)],
    [result.lean, 'Lean', leanText(result)],
    [result.filesIfLean !== undefined, 'Smaller', `--lean would hold about ${count(result.filesIfLean ?? 0, 'file')}`],
    [Boolean(result.copied?.length), 'Copied', `${inlineList(result.copied ?? [], 4)}, as .worktreeinclude asks`],
    ...(result.installed ?? []).map((command, index): Row => [
      true,
      index === 0 ? 'Installed' : '',
      shortCommand(command),
    ]),
    [result.installCommand !== null && !dryRun, 'Next', colors.cyan(result.installCommand ?? '')],
    [result.unguarded !== null, 'No guard', colors.yellow(result.unguarded ?? '')],
    [result.advice !== undefined, 'Faster', result.advice ?? ''],
  ];
  const details = table(rows.filter(([isShown]) => isShown).map(([, label, text]) => [colors.dim(label), text]));
  return [`${verb} ${colors.bold(what)} on ${colors.bold(headName(result))}`, ...details.map((line) => `  ${line}`)];
}
