import * as path from 'node:path';
import { isPopulated, privatePath } from '../../core/git/repository';
import { namesSelection } from '../../core/model/amend-selection';
import { skeletonAlone, type SelectionOptions } from '../../core/model/selection';
import { workOutPlan } from '../../core/plan/work-out';
import { select } from '../../core/selection/select';
import { lstat, readText, writeAtomically } from '../../core/support/disk';
import { refusal } from '../../core/support/errors';
import { unique } from '../../core/support/text';
import { withWorkspace } from '../../core/workspace/open-workspace';
import type { CommonOptions, Outcome } from '../../core/worktree/enter';
import { readSelection } from '../../core/worktree/state';
import { explainProjects } from '../query';
import { gatherMapData } from './gather';
import { renderPage } from './html';

export interface MapOptions extends CommonOptions, SelectionOptions {
  /** The file to write. The default lies in the git directory. */
  out?: string;
  /** Show it in the browser. */
  open?: boolean;
  /** The revision to draw. The default is the working tree. */
  ref?: string;
}

export interface MapResult extends Outcome {
  /** An absolute path. */
  file: string;
  projectsInWorkspace: number;
  filesOnDisk: number;
  filesInRepository: number;
}

/** Says whether a program could be started for it. */
async function openInBrowser(file: string): Promise<boolean> {
  const { default: open } = await import('open');
  const name = process.env.BROWSER;
  return open(file, name ? { app: { name } } : {}).then(
    () => true,
    () => false,
  );
}

/** Writes one HTML page of the repository: what is here, why, and what a selection would cost. */
export function map(options: MapOptions = {}): Promise<MapResult> {
  return withWorkspace(options, async (workspace) => {
    const { repo, revision, warnings } = workspace;
    const file =
      options.out === undefined ? privatePath(repo, 'map.html') : path.resolve(options.cwd ?? '.', options.out);
    if (lstat(file) && !(lstat(file)?.isFile() && /^$|<title>monosparse map</.test(readText(file) ?? ''))) {
      throw refusal(`${file} exists, and is not a map.`, 'Nothing was changed. Give --out another name.', [file]);
    }
    const selected = await select(readSelection(workspace), options, revision);
    const isAsOnDisk = !namesSelection(options) && revision.isWorkingTree;
    const selection = selected && (isAsOnDisk ? selected : { ...selected, loan: undefined });
    const plan = await workOutPlan(selection ?? skeletonAlone(options), revision);
    const layout = (!selection && isPopulated(repo) && repo.layout) || plan.layout;
    const why =
      layout === plan.layout
        ? explainProjects(plan)
        : (): Promise<string[]> => Promise.resolve(['this worktree has no selection']);
    const data = await gatherMapData(workspace, { plan, layout, why });
    writeAtomically(file, renderPage(data));
    if (options.open && !(await openInBrowser(file))) {
      warnings.push(`No browser could be started. Open ${file} yourself.`);
    }
    return {
      file,
      projectsInWorkspace: data.projects.length,
      filesOnDisk: data.folders.held.reduce((sum, files) => sum + files, 0),
      filesInRepository: revision.tree.size,
      warnings: unique(warnings, plan.warnings),
    };
  });
}
