// What there is to choose from, for the picker and for shell completion.
import { refNames } from '../../core/git/refs';
import { withoutTools } from '../../core/git/session';
import {
  emptySelection,
  flagsFor,
  type AskedSelection,
  type SelectionOptions,
  type Selector,
} from '../../core/model/selection';
import { select } from '../../core/selection/select';
import { unscoped } from '../../core/support/text';
import { openWorkspace, withWorkspace } from '../../core/workspace/open-workspace';
import { gitFor, open, type CommonOptions } from '../../core/worktree/enter';
import { readSelection } from '../../core/worktree/state';
import { describeProfiles } from '../query';

export interface PickerItem {
  kind: 'profile' | 'project';
  name: string;
  /** A profile's files with the skeleton, or a project's own. */
  files: number;
  detail: string;
  selected: boolean;
}

function isPickable({ selector, argument }: Selector, name: string): boolean {
  return selector === '--to' && (argument === name || argument === unscoped(name));
}

export function listChoices(
  options: CommonOptions & SelectionOptions & { ref?: string },
): Promise<{ choices: PickerItem[]; selection: AskedSelection }> {
  return withWorkspace({ ...options, ref: options.ref === '-' ? '@{-1}' : options.ref }, async (workspace) => {
    const selection = (await select(readSelection(workspace), options, workspace.revision))?.asked ?? emptySelection();
    const profiles = (await describeProfiles(workspace)).filter((profile) => profile.error === null);
    const { projects } = (await workspace.projects()).graph;
    const choices: PickerItem[] = [
      ...profiles.map(({ name, files, description }) => ({
        kind: 'profile' as const,
        name,
        files,
        detail: description,
        selected: selection.profiles.includes(name),
      })),
      ...[...projects]
        .sort((a, b) => (a.name < b.name ? -1 : 1))
        .map(({ name, root }) => ({
          kind: 'project' as const,
          name,
          files: workspace.revision.tree.countUnder(root),
          detail: root,
          selected: selection.selectors.some((selector) => isPickable(selector, name)),
        })),
    ];
    return { choices, selection };
  });
}

/** The options that give `selection` with just the `picked` profiles and projects. What the picker cannot show stays. */
export function optionsForChoices(
  selection: AskedSelection,
  offered: readonly PickerItem[],
  picked: readonly PickerItem[],
): SelectionOptions {
  const names = (kind: PickerItem['kind']): string[] =>
    picked.filter((choice) => choice.kind === kind).map((choice) => choice.name);
  const others = selection.selectors.filter(
    (selector) => !offered.some(({ kind, name }) => kind === 'project' && isPickable(selector, name)),
  );
  const selectors = [...others, ...names('project').map((argument): Selector => ({ selector: '--to', argument }))];
  return {
    ...flagsFor(selectors),
    profile: names('profile'),
    noProfile: names('profile').length === 0,
    addProfile: [],
    removeProfile: [],
    manifest: selection.manifests,
    folder: selection.folders?.map((folder) => `/${folder}`),
    drop: [],
    shard: selection.shard && `${selection.shard.index}/${selection.shard.total}`,
    affected: selection.affected !== undefined,
    ...selection.affected,
  };
}

export async function listNames(kind: 'profile' | 'project' | 'branch', options: CommonOptions): Promise<string[]> {
  // Completion cannot show a message, so it must not recover or migrate anything.
  const session = { repo: await open(gitFor(options)), warnings: [] };
  if (kind === 'branch') return refNames(session.repo.git, 'heads', 'remotes');
  const workspace = await openWorkspace(withoutTools(session));
  return kind === 'profile' ? workspace.profiles.names : (await workspace.projects()).graph.names;
}
