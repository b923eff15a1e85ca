import { renderPatterns } from '../../core/model/patterns';
import { skeletonAlone, withoutLoan, type AskedSelection, type SelectionOptions } from '../../core/model/selection';
import { parseShard, type ShardResult } from '../../core/model/shards';
import { workOutPlan } from '../../core/plan/work-out';
import { select } from '../../core/selection/select';
import { unique } from '../../core/support/text';
import { withWorkspace } from '../../core/workspace/open-workspace';
import type { CommonOptions, Outcome } from '../../core/worktree/enter';
import { readSelection } from '../../core/worktree/state';

export interface PlanOptions extends CommonOptions, SelectionOptions {
  /** The revision to plan for. The default is the working tree. */
  ref?: string;
  /** Split the projects into this many parts, and give the `matrix`. */
  shards?: number;
}

export interface PlanResult extends Outcome {
  commit: string;
  selection: AskedSelection;
  /** `files` when the selection names files, or a lean checkout keeps manifests, so that Git's cone mode is off. */
  mode: 'cone' | 'files';
  projects: string[];
  /** As `git sparse-checkout set --cone` takes them. `apps/x/_` stands for the top-level files of `apps/x`. */
  folders: string[];
  /** The files that come without their folder. */
  files: string[];
  lean: boolean;
  /** The lines for the `sparse-checkout` input of actions/checkout: folders in cone mode, otherwise patterns. */
  paths: string[];
  /** The projects to run tasks for: a shard's own, or else all but those that `affected` takes only to build the rest. */
  targets: string[];
  /** Set under `--shard`. */
  shard?: ShardResult;
  /** A job for each part that is not empty, as GitHub's `strategy.matrix` takes it. Projects are joined by commas. */
  matrix?: { include: { shard: string; projects: string }[] };
  filesOnDisk: number;
  filesInRepository: number;
}

/** What a selection would check out. Changes nothing. */
export function plan(options: PlanOptions = {}): Promise<PlanResult> {
  return withWorkspace(options, async (workspace) => {
    const { revision } = workspace;
    const selected = await select(readSelection(workspace), options, revision);
    const selection = withoutLoan(selected ?? skeletonAlone(options));
    const { asked } = selection;
    const planned = await workOutPlan(selection, revision);
    const { layout, summary } = planned;
    const { projects, shard } = summary;
    const split = options.shards === undefined ? undefined : { ...asked, shard: parseShard(`1/${options.shards}`) };
    const { parts } = split ? await workOutPlan({ ...selection, asked: split }, revision) : planned;
    const include = parts?.flatMap((part, index) =>
      part.length > 0 ? { shard: `${index + 1}/${parts.length}`, projects: part.join() } : [],
    );
    const { tree, commit } = revision;
    const folders = layout.coneFolders((path) => tree.isFolder(path));
    const isCone = layout.isPlainCone;
    return {
      commit,
      selection: asked,
      mode: isCone ? 'cone' : 'files',
      projects,
      folders,
      files: [
        ...[...layout.files].filter((file) => tree.entry(file)),
        ...layout.entriesByGlob(tree).map(({ path }) => path),
      ],
      lean: summary.lean,
      paths: isCone ? folders : renderPatterns(layout, tree).trimEnd().split('\n'),
      targets: shard?.projects ?? planned.targets,
      ...(shard && { shard }),
      ...(include && { matrix: { include } }),
      filesOnDisk: planned.fileCount,
      filesInRepository: tree.size,
      warnings: unique(workspace.warnings, planned.warnings),
    };
  });
}
