// What pnpm, Yarn, npm or Bun needs to install an export with a frozen lockfile.
import { isTestConfig } from '../../../core/model/fixtures';
import { childOf, closestIn } from '../../../core/support/paths';
import { unique } from '../../../core/support/text';
import type { Workspace } from '../../../core/workspace/tool';
import type { Member, Packages } from '../../../tools/managers/manager';
import { readPackages } from '../../../tools/managers/members';
import { PNPM_WORKSPACE } from '../../../tools/managers/pnpm/lockfile';
import { findProviders } from '../../../tools/managers/providers';
import { buildsOnInstall } from '../../../tools/managers/scripts';
import { MEMBER_FILES } from '../../../tools/managers/skeleton';
import { addedFor, NOTHING_ADDED, withoutScripts, type Exported, type ExportParts } from './parts';

const SETTINGS = [PNPM_WORKSPACE, '.pnpmfile.cjs', '.pnpmfile.mjs', 'bunfig.toml', '.nvmrc', '.node-version'];

/** The files to rewrite, each with its text. Undefined where the lockfile has to stay whole. */
async function prunedLockfile(
  workspace: Workspace,
  packages: Packages,
  kept: readonly Member[],
): Promise<Map<string, string> | undefined> {
  const { kind, lockfile } = packages.manager;
  if (lockfile === undefined || !kind.lockfile.prune) return undefined;
  return kept.length === packages.members.length ? new Map() : kind.lockfile.prune(workspace, packages, kept);
}

export async function exportMembers(workspace: Workspace, exported: Exported): Promise<ExportParts> {
  const { projects, uses = [], layout } = exported;
  const { revision, workspaceRoot, warnings } = workspace;
  const packages = await readPackages(revision, workspaceRoot);
  if (!packages) return NOTHING_ADDED;
  const { manager, root, members } = packages;
  const folders = new Set(members.map(({ folder }) => folder));
  const selected = projects.flatMap((project) => closestIn(folders, project.root) ?? []);
  const built = packages.closure([...selected, ...root.dependencies, ...root.links]);
  // Guesses at what tests load are dropped, since each adds a member without sources, which stops a build of all.
  const wanted = uses.filter(({ isSure, file }) => isSure || !isTestConfig(file));
  // A member that is not built loses its scripts, so any member can be installed.
  const providers = (await findProviders(packages, built, wanted, () => true)).folders;
  const strays = members.filter(({ file }) => layout.holds(file)).map(({ folder }) => folder);
  const needed = unique(built, packages.closure([...providers, ...strays]));
  const pruned = await prunedLockfile(workspace, packages, needed);
  const needsAll = pruned === undefined && manager.lockfile !== undefined && manager.kind.lockfile.checksEveryMember;
  const kept = needsAll ? members : needed;
  const builders = [root, ...built].filter(({ manifest }) => buildsOnInstall(manifest)).map(({ file }) => file);
  const manifests = [root, ...kept].map((one) => (one === root || built.includes(one) ? one : withoutScripts(one)));
  const memberFiles = [root, ...kept].flatMap(({ folder }) => MEMBER_FILES.map((name) => childOf(folder, name)));
  const settings = SETTINGS.map((name) => childOf(root.folder, name));
  const added = await addedFor(workspace, manifests, [...memberFiles, ...settings]);
  pruned?.forEach((text, file) => added.rewritten.set(file, text));
  if (manager.lockfile === undefined) warnings.push('There is no lockfile, so an install of the export is not frozen.');
  return {
    ...added,
    installFiles: [...added.installFiles, ...[manager.lockfile ?? []].flat()],
    installFolders: [...added.installFolders, ...['.yarn', 'patches'].map((name) => childOf(root.folder, name))],
    lockfile: manager.lockfile === undefined ? undefined : { path: manager.lockfile, isPruned: pruned !== undefined },
    builders,
  };
}
