import * as path from 'node:path';
import { projectsNamedBy } from '../../core/model/arguments';
import { emptySelection, selectorsIn, type SelectionOptions } from '../../core/model/selection';
import { unfetchedSources, workOutPlan } from '../../core/plan/work-out';
import { checkProfileName, profileText } from '../../core/profiles/template';
import { findFolders } from '../../core/revision/written-paths';
import { profileOfCheckout } from '../../core/selection/from-checkout';
import { select } from '../../core/selection/select';
import { lstat, writeAtomically } from '../../core/support/disk';
import { badInput, explain, MonosparseError } from '../../core/support/errors';
import { checkNoLink } from '../../core/support/links';
import { childOf, parentOf, relativeTo } from '../../core/support/paths';
import { requireGraph, scopeOf, withWorkspace } from '../../core/workspace/open-workspace';
import type { Workspace } from '../../core/workspace/tool';
import type { CommonOptions, Outcome } from '../../core/worktree/enter';
import { readSelection } from '../../core/worktree/state';

export interface ProfileInfo {
  name: string;
  file: string;
  description: string;
  /** Whether it is part of this worktree's selection. */
  selected: boolean;
  projects: string[];
  /** The number of files it checks out, the skeleton included. */
  files: number;
  /** What is wrong with it, if anything. */
  error: string | null;
  warnings: string[];
}

export interface ProfilesResult extends Outcome {
  profiles: ProfileInfo[];
}

export interface ValidateResult extends ProfilesResult {
  ok: boolean;
}

export interface InitProfileOptions extends CommonOptions, Omit<SelectionOptions, 'profile'> {
  name: string;
  owner?: string;
  purpose?: string;
  includeFolder?: readonly string[];
  /** Start from what is checked out now. */
  fromCheckout?: boolean;
}

async function describeProfile(workspace: Workspace, name: string, selected: boolean): Promise<ProfileInfo> {
  const info: ProfileInfo = {
    name,
    file: workspace.profiles.fileOf(name) ?? '',
    description: '',
    selected,
    projects: [],
    files: 0,
    error: null,
    warnings: [],
  };
  try {
    info.description = (await workspace.profiles.read(name)).description ?? '';
    const plan = await workOutPlan(
      { asked: { ...emptySelection(), profiles: [name] } },
      workspace.revision,
      unfetchedSources(workspace.revision),
    );
    return {
      ...info,
      projects: plan.summary.projects,
      warnings: [...plan.warnings],
      files: plan.layout.entriesIn(workspace.revision.tree).length,
    };
  } catch (error) {
    if (!(error instanceof MonosparseError)) throw error;
    return { ...info, error: explain(error) };
  }
}

export async function describeProfiles(workspace: Workspace): Promise<ProfileInfo[]> {
  const selected = readSelection(workspace)?.asked.profiles ?? [];
  const profiles: ProfileInfo[] = [];
  for (const name of workspace.profiles.names) {
    profiles.push(await describeProfile(workspace, name, selected.includes(name)));
  }
  return profiles;
}

/** With `project`, only the profiles that check that project out. */
export function listProfiles(
  options: CommonOptions & { project?: string; ref?: string } = {},
): Promise<ProfilesResult> {
  return withWorkspace(options, async (workspace) => {
    const { project } = options;
    const wanted =
      project === undefined
        ? undefined
        : projectsNamedBy(project, { graph: await requireGraph(workspace), changedSince: new Map() });
    const profiles = await describeProfiles(workspace);
    return {
      profiles: profiles.filter((profile) => wanted?.every((name) => profile.projects.includes(name)) ?? true),
      warnings: [...workspace.warnings, ...profiles.flatMap((profile) => profile.error ?? [])],
    };
  });
}

/** Checks the config and every profile. */
export function validate(options: CommonOptions & { ref?: string } = {}): Promise<ValidateResult> {
  return withWorkspace(options, async (workspace) => {
    await workspace.projects();
    const profiles = await describeProfiles(workspace);
    const warnings = [...new Set([...workspace.warnings, ...profiles.flatMap((profile) => profile.warnings)])];
    return { ok: profiles.every((profile) => profile.error === null), profiles, warnings };
  });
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
