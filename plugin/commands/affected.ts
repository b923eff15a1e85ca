import { affectedChanges } from '../context/changes';
import { requireGraph } from '../context/resolve';
import { looking } from '../context/session';
import type { CommonOptions, Outcome } from '../context/session';
import { openView } from '../context/view';
import { locateCommit } from '../git/history';
import type { AffectedRange } from '../planning/selection';
import { expand, startAt } from '../planning/selectors';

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

/** What changed since the merge base, and which projects that affects. */
export function affected(options: CommonOptions & AffectedRange = {}): Promise<AffectedResult> {
  return looking(options, async (session) => {
    const commit = options.head === undefined ? undefined : (await locateCommit(session.repo, options.head)).commit;
    const view = await openView(session, { commit });
    const graph = await requireGraph(view);
    const { base, files, projects: changed } = await affectedChanges(view, options);
    const impacted = expand(graph, startAt(changed), 'consumer');
    const dependencies = [...expand(graph, impacted, 'dependency').keys()].filter((name) => !impacted.has(name));
    return {
      base,
      files,
      changed,
      projects: [...impacted.keys()].sort(),
      dependencies: dependencies.sort(),
      warnings: view.warnings,
    };
  });
}
