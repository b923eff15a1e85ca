import { describeSelection } from '../../core/model/selection';
import { headName } from '../../core/output/change-text';
import type { Presentation } from '../../core/output/present';
import { shareOfFiles, table, type Colors } from '../../core/output/style';
import { baseName, groupBy, parentOf, withAncestors } from '../../core/support/paths';
import { count, indentedList, withCommas } from '../../core/support/text';
import type { ProjectStatus, StatusResult } from './status';

/** Beyond this many in one folder, projects that are only a skeleton are counted rather than listed. */
const SKELETONS_LISTED = 6;

function projectTree(projects: readonly ProjectStatus[], colors: Colors): string[] {
  const byRoot = new Map(projects.map((project) => [project.root, project]));
  const children = groupBy([...withAncestors(byRoot.keys())].filter(Boolean).sort(), parentOf);
  const notable = withAncestors(
    projects.filter((project) => !['skeleton', 'absent'].includes(project.state)).map((project) => project.root),
  );
  const paint = {
    full: colors.green,
    partial: colors.cyan,
    skeleton: colors.dim,
    absent: colors.dim,
    drifting: colors.yellow,
    borrowed: colors.magenta,
  };
  const row = (label: string, project: ProjectStatus | undefined): string[] => [
    label,
    project ? paint[project.state](project.state) : '',
    project ? colors.dim(project.name) : '',
  ];
  const projectsIn = (folder: string): number =>
    (children.get(folder) ?? []).reduce((sum, child) => sum + projectsIn(child), byRoot.has(folder) ? 1 : 0);
  const rowsOf = (folder: string, indent: string): string[][] => {
    const all = children.get(folder) ?? [];
    const quiet = all.filter((child) => !notable.has(child));
    const hidden = quiet.reduce((sum, child) => sum + projectsIn(child), 0);
    const shown = hidden > SKELETONS_LISTED ? all.filter((child) => notable.has(child)) : all;
    const rest =
      shown.length < all.length
        ? [[`${indent}└─ ${colors.dim(`${withCommas(hidden)} more`)}`, paint.skeleton('skeleton'), '']]
        : [];
    const rows = shown.flatMap((child, index) => {
      const isLast = index === shown.length - 1 && rest.length === 0;
      return [
        row(`${indent}${isLast ? '└─' : '├─'} ${baseName(child)}`, byRoot.get(child)),
        ...rowsOf(child, indent + (isLast ? '   ' : '│  ')),
      ];
    });
    return [...rows, ...rest];
  };
  return projects.length === 0 ? [] : ['', ...table([row('.', byRoot.get('')), ...rowsOf('', '')])];
}

function section(title: string, items: readonly string[]): string[] {
  return items.length === 0 ? [] : ['', title, indentedList(items, 10)];
}

export const showStatus: Presentation<StatusResult> = {
  isAnswer: true,
  text(result, colors) {
    const { selection, drift, leftovers, problem } = result;
    const unselected = result.sparse ? 'sparse patterns with no selection' : 'a full checkout';
    const what = selection ? describeSelection(selection) : unselected;
    const brought =
      result.brought.length > 0 ? ` and ${withCommas(result.brought.length)} that the root or an import brings` : '';
    return [
      `On ${colors.bold(headName(result))}: ${colors.bold(what)}${result.lean ? ', lean' : ''}`,
      `${selection ? `${count(result.projects.length, 'project')}${brought}, ` : ''}${shareOfFiles(result.filesOnDisk, result.filesInRepository)} on disk`,
      ...(result.unguarded ? [colors.yellow(`No guard: ${result.unguarded}`)] : []),
      ...projectTree(result.tree, colors),
      ...(result.borrowed.length > 0
        ? ['', `${count(result.borrowed.length, 'project')} borrowed, until the next "monosparse sync" or "checkout".`]
        : []),
      ...section('Planned, but not on disk:', drift.missing),
      ...section('On disk, but not planned:', drift.extra),
      ...(result.inSync || problem
        ? []
        : ['', colors.yellow('The checkout does not match the selection. Run "monosparse sync".')]),
      ...section('Ignored files left in folders outside the checkout ("monosparse clean" lists them all):', leftovers),
      ...section(
        colors.yellow('Set aside from under a Git command. Move back what you need, and delete the rest:'),
        result.setAside,
      ),
      ...(problem ? ['', colors.red(problem)] : []),
    ];
  },
};
