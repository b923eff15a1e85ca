import * as fs from 'node:fs';
import * as path from 'node:path';
import { amend } from '../context/amend';
import { planIn, withView } from '../context/planned';
import { requireGraph } from '../context/resolve';
import type { CommonOptions, Outcome } from '../context/session';
import { readState } from '../context/state';
import type { View } from '../context/view';
import { projectsNamedBy } from '../planning/arguments';
import { emptySelection, selectorsIn } from '../planning/selection';
import type { SelectionOptions } from '../planning/selection';
import { checkProfileName, profileText } from '../profiles/template';
import { findFolders } from '../profiles/written-paths';
import { lstat } from '../support/disk';
import { badInput, explain, MonosparseError } from '../support/errors';
import { childOf, parentOf, relativeTo } from '../support/paths';
import { profileOfCheckout } from './steps/from-checkout';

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

async function describeProfile(shared: View, name: string, selected: boolean): Promise<ProfileInfo> {
  const warnings: string[] = [];
  const view = { ...shared, warnings, scope: { ...shared.scope, warnings } };
  const info: ProfileInfo = {
    name,
    file: view.catalog.fileOf(name) ?? '',
    description: '',
    selected,
    projects: [],
    files: 0,
    error: null,
    warnings,
  };
  try {
    info.description = (await view.catalog.read(name)).description ?? '';
    const { plan } = await planIn(view, { ...emptySelection(), profiles: [name] });
    return {
      ...info,
      projects: [...plan.projects.keys()].sort(),
      files: plan.layout.entriesIn(view.revision.tree).length,
    };
  } catch (error) {
    if (!(error instanceof MonosparseError)) throw error;
    return { ...info, error: explain(error) };
  }
}

export async function describeProfiles(view: View): Promise<ProfileInfo[]> {
  const selected = readState(view)?.selection.profiles ?? [];
  const profiles: ProfileInfo[] = [];
  for (const name of view.catalog.names) profiles.push(await describeProfile(view, name, selected.includes(name)));
  return profiles;
}

/** With `project`, only the profiles that check that project out. */
export function listProfiles(
  options: CommonOptions & { project?: string; ref?: string } = {},
): Promise<ProfilesResult> {
  return withView(options, async (view) => {
    const { project } = options;
    const wanted =
      project === undefined
        ? undefined
        : projectsNamedBy(project, { graph: await requireGraph(view), changedSince: new Map() });
    const profiles = await describeProfiles(view);
    return {
      profiles: profiles.filter((profile) => wanted?.every((name) => profile.projects.includes(name)) ?? true),
      warnings: [...view.warnings, ...profiles.flatMap((profile) => profile.error ?? [])],
    };
  });
}

/** Checks the config and every profile. */
export function validate(options: CommonOptions & { ref?: string } = {}): Promise<ValidateResult> {
  return withView(options, async (view) => {
    await view.workspace();
    const profiles = await describeProfiles(view);
    const warnings = [...new Set([...view.warnings, ...profiles.flatMap((profile) => profile.warnings)])];
    return { ok: profiles.every((profile) => profile.error === null), profiles, warnings };
  });
}

/** A new profile, with its selectors checked. Writes nothing. */
export async function draftProfile(
  options: InitProfileOptions,
): Promise<Outcome & { file: string; absolutePath: string; text: string }> {
  const { name, owner, purpose, includeFolder: includeFolders = [] } = options;
  checkProfileName(name);
  return withView(options, async (view) => {
    const { tool, root } = view.place;
    const file = childOf(root, `${tool.profilesFolder}/${name}.json`);
    const absolutePath = path.join(view.repo.root, file);
    const existing = view.catalog.fileOf(name) ?? (lstat(absolutePath) && file);
    if (existing) {
      throw badInput(`The profile "${name}" already exists: ${existing}.`, 'Edit it, or choose another name.');
    }
    const selection = selectorsIn(options).length > 0 ? await amend(view, undefined, options) : undefined;
    if (selection) await planIn(view, selection);
    findFolders(includeFolders, 'includeFolders', view.scope);
    const present = options.fromCheckout ? await profileOfCheckout(view) : undefined;
    const installed = childOf(root, `${tool.packageFolder}/schemas/profile.schema.json`);
    const text = profileText({
      name,
      owner,
      purpose,
      includeFolders: [...(present?.includeFolders ?? []), ...includeFolders],
      includeFiles: present?.includeFiles,
      schema: relativeTo(parentOf(file), installed),
      selectors: [...(present?.selectors ?? []), ...(selection?.selectors ?? [])],
    });
    return { file, absolutePath, text, warnings: view.warnings };
  });
}

/** Writes a commented profile. Never overwrites. */
export async function initProfile(options: InitProfileOptions): Promise<Outcome & { file: string }> {
  const { file, absolutePath, text, warnings } = await draftProfile(options);
  fs.mkdirSync(path.dirname(absolutePath), { recursive: true });
  fs.writeFileSync(absolutePath, text, { flag: 'wx' });
  return { file, warnings };
}
