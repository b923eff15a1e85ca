import { locateCommit } from '../../core/git/history';
import type { AffectedRange } from '../../core/model/selection';
import { reachFrom } from '../../core/model/selectors';
import { affectedChanges, changedProjects, rangeFor, refreshBase } from '../../core/plan/affected';
import { sortedUnique } from '../../core/support/text';
import { openWorkspace, requireGraph, withWorkspace } from '../../core/workspace/open-workspace';
import type { Affected, ChangeSet } from '../../core/workspace/projects';
import type { Workspace } from '../../core/workspace/tool';
import type { CommonOptions, Outcome } from '../../core/worktree/enter';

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

async function affectedByRules(workspace: Workspace, changes: ChangeSet): Promise<Affected> {
  const { graph } = await workspace.projects();
  const changed = await changedProjects(workspace, changes);
  return { graph, changed, projects: [...reachFrom(graph, changed, 'consumer').keys()] };
}

/** What changed since the merge base, and which projects that affects. */
export function affected(options: CommonOptions & AffectedRange = {}): Promise<AffectedResult> {
  return withWorkspace({ ...options, ref: options.head }, async (opened) => {
    const { head } = rangeFor(opened, options);
    const commit =
      head === options.head ? opened.revision.commit : (await locateCommit(opened.repo, head ?? 'HEAD')).commit;
    const workspace = commit === opened.revision.commit ? opened : await openWorkspace(opened, commit);
    await requireGraph(workspace);
    const changes = await affectedChanges(workspace, {
      head: options.head,
      base: await refreshBase(workspace, options),
    });
    const { graph, changed, projects } =
      (await (await workspace.projects()).liveAffected?.(changes)) ?? (await affectedByRules(workspace, changes));
    const needed = [...reachFrom(graph, projects, 'dependency').keys()];
    return {
      base: changes.base,
      files: sortedUnique(changes.files.map((file) => file.path)),
      changed: sortedUnique(changed),
      projects: sortedUnique(projects),
      dependencies: needed.slice(new Set(projects).size).sort(),
      warnings: workspace.warnings,
    };
  });
}
