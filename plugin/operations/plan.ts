import { locateCommit } from '../git/history';
import { renderPatterns } from '../planning/patterns';
import { emptySelection } from '../planning/selection';
import type { Selection, SelectionOptions } from '../planning/selection';
import { failure } from '../support/errors';
import { amend, resolve } from './resolve';
import type { Resolved } from './resolve';
import { inspect } from './session';
import type { CommonOptions, Outcome } from './session';
import { readState } from './state';
import { openView } from './view';
import type { View } from './view';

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

export interface Planned extends Resolved {
  view: View;
  selection: Selection;
}

export async function planIn(view: View, selection: Selection): Promise<Planned> {
  const resolved = await resolve(view, selection);
  if (resolved.incomplete) throw failure(resolved.incomplete.message, resolved.incomplete.hint);
  return { ...resolved, view, selection };
}

/** Opens the revision that the options name, for an operation that only looks. */
export async function viewFor(options: CommonOptions & { ref?: string }): Promise<View> {
  const session = await inspect(options);
  return openView(session, {
    commit: options.ref === undefined ? undefined : (await locateCommit(session.repo, options.ref)).commit,
  });
}

async function planFor(options: PlanOptions): Promise<Planned> {
  const view = await viewFor(options);
  return planIn(view, amend(view, readState(view)?.selection, options) ?? emptySelection());
}

/** What a selection would check out. Changes nothing. */
export async function plan(options: PlanOptions = {}): Promise<PlanResult> {
  const {
    view,
    selection,
    plan: { layout, projects },
  } = await planFor(options);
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
}
