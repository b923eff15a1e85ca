import { amend } from '../context/amend';
import { carriedOver } from '../context/carried';
import { planIn, withView } from '../context/planned';
import { shardResult } from '../context/resolve';
import type { CommonOptions, Outcome } from '../context/session';
import { readState } from '../context/state';
import { renderPatterns } from '../planning/patterns';
import { emptySelection } from '../planning/selection';
import type { Selection, SelectionOptions } from '../planning/selection';
import { parseShard } from '../planning/shards';
import type { ShardResult } from '../planning/shards';

export interface PlanOptions extends CommonOptions, SelectionOptions {
  /** The revision to plan for. The default is the working tree. */
  ref?: string;
  /** Split the projects into this many parts, and give the `matrix`. */
  shards?: number;
}

export interface PlanResult extends Outcome {
  commit: string;
  selection: Selection;
  /** `files` when the selection names files, so that Git's cone mode is off. */
  mode: 'cone' | 'files';
  projects: string[];
  /** As `git sparse-checkout set --cone` takes them. `apps/x/_` stands for the top-level files of `apps/x`. */
  folders: string[];
  /** The files that are named one by one. */
  files: string[];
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
  return withView(options, async (view) => {
    const state = readState(view);
    const selection = (await amend(view, state?.selection, options)) ?? emptySelection();
    const carried = carriedOver(state, options);
    const resolved = await planIn(view, selection, carried);
    const { layout, projects } = resolved.plan;
    const { shard } = shardResult(selection, resolved);
    const parts =
      options.shards === undefined
        ? resolved.parts
        : (await planIn(view, { ...selection, shard: parseShard(`1/${options.shards}`) }, carried)).parts;
    const include = parts?.flatMap((part, index) =>
      part.length > 0 ? { shard: `${index + 1}/${parts.length}`, projects: part.join() } : [],
    );
    const { tree, commit } = view.revision;
    const folders = layout.coneFolders((path) => tree.isFolder(path));
    const isCone = layout.mode === 'cone';
    return {
      commit,
      selection,
      mode: isCone ? 'cone' : 'files',
      projects: [...projects.keys()].sort(),
      folders,
      files: [...layout.files].filter((file) => tree.entry(file)),
      paths: isCone ? folders : renderPatterns(layout, tree).trimEnd().split('\n'),
      targets: shard?.projects ?? resolved.targets,
      ...(shard && { shard }),
      ...(include && { matrix: { include } }),
      filesOnDisk: layout.entriesIn(tree).length,
      filesInRepository: tree.size,
      warnings: [...new Set(view.warnings)],
    };
  });
}
