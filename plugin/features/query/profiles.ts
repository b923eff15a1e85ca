import { projectsNamedBy } from '../../core/model/arguments';
import { emptySelection } from '../../core/model/selection';
import { unfetchedSources, workOutPlan } from '../../core/plan/work-out';
import { explain, MonosparseError } from '../../core/support/errors';
import { requireGraph, withWorkspace } from '../../core/workspace/open-workspace';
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

async function describeProfile(workspace: Workspace, name: string, selected: boolean): Promise<ProfileInfo> {
  const { profiles, revision } = workspace;
  const info = { name, file: profiles.fileOf(name) ?? '', description: '', selected };
  try {
    info.description = (await profiles.read(name)).description ?? '';
    const selection = { asked: { ...emptySelection(), profiles: [name] } };
    const { summary, layout, warnings } = await workOutPlan(selection, revision, unfetchedSources(revision));
    const files = layout.entriesIn(revision.tree).length;
    return { ...info, projects: summary.projects, files, error: null, warnings: [...warnings] };
  } catch (error) {
    if (!(error instanceof MonosparseError)) throw error;
    return { ...info, projects: [], files: 0, error: explain(error), warnings: [] };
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
