import * as path from 'node:path';
import { selectorsIn, type SelectionOptions } from '../../core/model/selection';
import { workOutPlan } from '../../core/plan/work-out';
import { checkProfileName, profileText } from '../../core/profiles/template';
import { findFolders } from '../../core/revision/written-paths';
import { profileOfCheckout } from '../../core/selection/from-checkout';
import { select } from '../../core/selection/select';
import { lstat, writeAtomically } from '../../core/support/disk';
import { badInput } from '../../core/support/errors';
import { checkNoLink } from '../../core/support/links';
import { childOf, parentOf, relativeTo } from '../../core/support/paths';
import { scopeOf, withWorkspace } from '../../core/workspace/open-workspace';
import type { CommonOptions, Outcome } from '../../core/worktree/enter';

export interface InitProfileOptions extends CommonOptions, Omit<SelectionOptions, 'profile'> {
  name: string;
  owner?: string;
  purpose?: string;
  includeFolder?: readonly string[];
  /** Start from what is checked out now. */
  fromCheckout?: boolean;
}

/** A new profile, with its selectors checked. Writes nothing. */
export async function draftProfile(
  options: InitProfileOptions,
): Promise<Outcome & { file: string; absolutePath: string; text: string }> {
  const { name, owner, purpose, includeFolder: includeFolders = [] } = options;
  checkProfileName(name);
  return withWorkspace(options, async (workspace) => {
    const { tool, workspaceRoot: root } = workspace;
    const file = childOf(root, `${tool.profilesFolder}/${name}.json`);
    const absolutePath = path.join(workspace.repo.root, file);
    const existing = workspace.profiles.fileOf(name) ?? (lstat(absolutePath) && file);
    if (existing) {
      throw badInput(`The profile "${name}" already exists: ${existing}.`, 'Edit it, or choose another name.');
    }
    checkNoLink(workspace.repo.root, absolutePath);
    const selection =
      selectorsIn(options).length > 0 ? await select(undefined, options, workspace.revision) : undefined;
    if (selection) workspace.warnings.push(...(await workOutPlan(selection, workspace.revision, () => true)).warnings);
    findFolders(includeFolders, 'includeFolders', scopeOf(workspace));
    const present = options.fromCheckout ? await profileOfCheckout(workspace) : undefined;
    const installed = childOf(root, `${tool.packageFolder}/schemas/profile.schema.json`);
    const text = profileText({
      name,
      owner,
      purpose,
      includeFolders: [...(present?.includeFolders ?? []), ...includeFolders],
      includeFiles: present?.includeFiles,
      schema: relativeTo(parentOf(file), installed),
      selectors: [...(present?.selectors ?? []), ...(selection?.asked.selectors ?? [])],
    });
    return { file, absolutePath, text, warnings: workspace.warnings };
  });
}

/** Writes a commented profile. Never overwrites. */
export async function initProfile(options: InitProfileOptions): Promise<Outcome & { file: string }> {
  const { file, absolutePath, text, warnings } = await draftProfile(options);
  writeAtomically(absolutePath, text);
  return { file, warnings };
}
