import type { CheckoutResult } from '../change/summary';
import { describeSelection } from '../model/selection';
import { count, inlineList, withCommas } from '../support/text';
import { shareOfFiles, table, type Colors } from './style';

export function headName({ branch, commit }: Pick<CheckoutResult, 'branch' | 'commit'>): string {
  return branch ?? `${commit.slice(0, 10)} (detached)`;
}

type Row = [isShown: boolean, label: string, text: string];

/** Cuts a long command, such as a filtered install. The command was shown in full as it started. */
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

function projectRows(result: CheckoutResult): Row[] {
  const { importedProjects: imported, projectsInWorkspace } = result;
  const { projects: ofRoot, files } = result.rootDependencies;
  const all = [...result.projects, ...imported, ...ofRoot];
  const row = (label: string, names: readonly string[], of: string): Row => [
    names.length > 0,
    label,
    `${withCommas(names.length)} of ${of}: ${inlineList(names, 4)}`,
  ];
  const own = result.shard?.projects ?? [];
  const shard = `${count(own.length, 'project')} of its own: ${inlineList(own, 4) || 'none'}`;
  return [
    row('Projects', all, withCommas(projectsInWorkspace)),
    row('Imported', imported, 'them, by files that do not declare them'),
    row('For the root', ofRoot, `them, with ${count(files, 'file')}, as its dependencies`),
    [result.shard !== undefined, 'Shard', shard],
  ];
}

export function describeChange(result: CheckoutResult, colors: Colors): string[] {
  const { selection, added, removed, installed = [], dryRun, changed } = result;
  const withoutSelection = result.filesOnDisk === result.filesInRepository ? 'every file' : 'the current patterns';
  const what = selection ? describeSelection(selection) : withoutSelection;
  const verb = !changed ? 'Already holds' : dryRun ? 'Would check out' : 'Checked out';
  const rows: Row[] = [
    ...projectRows(result),
    [added.length > 0, 'Added', `${count(added.length, 'folder')}: ${colors.green(inlineList(added, 4))}`],
    [removed.length > 0, 'Removed', `${count(removed.length, 'folder')}: ${colors.red(inlineList(removed, 4))}`],
    [removed.length === 0 && result.filesRemoved > 0, 'Removed', count(result.filesRemoved, 'file')],
    [true, 'On disk', shareOfFiles(result.filesOnDisk, result.filesInRepository)],
    [result.lean, 'Lean', leanText(result)],
    [result.filesIfLean !== undefined, 'Smaller', `--lean would hold about ${count(result.filesIfLean ?? 0, 'file')}`],
    [Boolean(result.copied?.length), 'Copied', `${inlineList(result.copied ?? [], 4)}, as .worktreeinclude asks`],
    ...installed.map((command, index): Row => [true, index === 0 ? 'Installed' : '', shortCommand(command)]),
    [result.installCommand !== null && !dryRun, 'Next', colors.cyan(result.installCommand ?? '')],
    [result.unguarded !== null, 'No guard', colors.yellow(result.unguarded ?? '')],
    [result.advice !== undefined, 'Faster', result.advice ?? ''],
  ];
  const details = table(rows.filter(([isShown]) => isShown).map(([, label, text]) => [colors.dim(label), text]));
  return [`${verb} ${colors.bold(what)} on ${colors.bold(headName(result))}`, ...details.map((line) => `  ${line}`)];
}
