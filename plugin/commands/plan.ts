import { amend } from '../context/amend';
import { carriedOver } from '../context/carried';
import { planIn, withView } from '../context/planned';
import {} from '../context/resolve';
import type { CommonOptions, Outcome } from '../context/session';
import { readState } from '../context/state';
import { renderPatterns } from '../planning/patterns';
import { emptySelection } from '../planning/selection';
import type { Selection, SelectionOptions } from '../planning/selection';

export interface PlanOptions extends CommonOptions, SelectionOptions {
  /** The revision to plan for. The default is the working tree. */
  ref?: string;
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
  filesOnDisk: number;
  filesInRepository: number;
}

/** What a selection would check out. Changes nothing. */
export function plan(options: PlanOptions = {}): Promise<PlanResult> {
  return withView(options, async (view) => {
    const state = readState(view);
    const selection = (await amend(view, state?.selection, options)) ?? emptySelection();
    const { layout, projects } = (await planIn(view, selection, carriedOver(state, options))).plan;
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
      filesOnDisk: layout.entriesIn(tree).length,
      filesInRepository: tree.size,
      warnings: [...new Set(view.warnings)],
    };
  });
}
