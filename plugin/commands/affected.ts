import { affectedChanges, changedProjects, rangeFor, refreshBase } from '../context/changes';
import { withView } from '../context/planned';
import { requireGraph } from '../context/resolve';
import type { CommonOptions, Outcome } from '../context/session';
import { openView } from '../context/view';
import type { View } from '../context/view';
import { locateCommit } from '../git/history';
import type { AffectedRange } from '../planning/selection';
import { expand, startAt } from '../planning/selectors';
import { sortedUnique } from '../support/text';
import type { Affected, ChangeSet } from '../workspaces/workspace';

export interface AffectedResult extends Outcome {
  /** The merge base. */
  base: string;
  files: string[];
  /** The projects that the files touch directly. */
  changed: string[];
  /** Those, and all that depend on them. */
  projects: string[];
  /** What else `--affected` checks out so that they build. */
  dependencies: string[];
}

async function affectedByRules(view: View, changes: ChangeSet): Promise<Affected> {
  const { graph } = await view.workspace();
  const changed = await changedProjects(view, changes);
  return { graph, changed, projects: [...expand(graph, startAt(changed), 'consumer').keys()] };
}

/** What changed since the merge base, and which projects that affects. */
export function affected(options: CommonOptions & AffectedRange = {}): Promise<AffectedResult> {
  return withView({ ...options, ref: options.head }, async (opened) => {
    const { head } = rangeFor(opened, options);
    const commit =
      head === options.head ? opened.revision.commit : (await locateCommit(opened.repo, head ?? 'HEAD')).commit;
    const view = commit === opened.revision.commit ? opened : await openView(opened, { commit });
    await requireGraph(view);
    const changes = await affectedChanges(view, { head: options.head, base: await refreshBase(view, options) });
    const { graph, changed, projects } =
      (await (await view.workspace()).liveAffected?.(changes)) ?? (await affectedByRules(view, changes));
    const needed = [...expand(graph, startAt(projects), 'dependency').keys()];
    return {
      base: changes.base,
      files: sortedUnique(changes.files.map((file) => file.path)),
      changed: sortedUnique(changed),
      projects: sortedUnique(projects),
      dependencies: needed.slice(new Set(projects).size).sort(),
      warnings: view.warnings,
    };
  });
}
