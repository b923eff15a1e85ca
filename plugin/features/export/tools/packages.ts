// What pnpm, Yarn, npm or Bun needs to install an export with a frozen lockfile.
import { isTestConfig } from '../../../core/model/fixtures';
import { decodeText } from '../../../core/profiles/decode';
import { objectAt } from '../../../core/profiles/json';
import { readOne } from '../../../core/revision/revision';
import { childOf, closestIn, relativeTo } from '../../../core/support/paths';
import { unique } from '../../../core/support/text';
import type { Workspace } from '../../../core/workspace/tool';
import { PNPM_WORKSPACE } from '../../../tools/managers/detect';
import { readPackages, type Member, type Packages } from '../../../tools/managers/members';
import { provide } from '../../../tools/managers/providers';
import { buildsOnInstall } from '../../../tools/managers/scripts';
import { MEMBER_FILES } from '../../../tools/managers/skeleton';
import { addedFor, NOTHING_ADDED, withoutScripts, type Exported, type ExportParts } from './parts';

const SETTINGS = [PNPM_WORKSPACE, '.pnpmfile.cjs', '.pnpmfile.mjs', 'bunfig.toml', '.nvmrc', '.node-version'];

/** The files to rewrite, each with its text. Undefined where the lockfile has to stay whole. */
async function prunedLockfile(
  { repo, revision }: Workspace,
  { manager, root, members }: Packages,
  kept: readonly Member[],
): Promise<Map<string, string> | undefined> {
  const { name, lockfile } = manager;
  const textOf = async (file: string): Promise<string> =>
    decodeText((await readOne(revision, file)) ?? Buffer.alloc(0));
  const inside = ({ folder }: Member): string => relativeTo(root.folder, folder);
  if (lockfile === undefined || (name !== 'pnpm' && name !== 'npm')) return undefined;
  if (kept.length === members.length) return new Map();
  if (name === 'pnpm') {
    const { prunePnpmLockfile, withoutPatches } = await import('../../../tools/managers/pnpm/prune');
    const pruned = prunePnpmLockfile(await textOf(lockfile), new Set(['.', ...kept.map(inside)]));
    const texts = pruned && new Map([[lockfile, pruned.text]]);
    for (const file of pruned?.unusedPatches.length ? [root.file, childOf(root.folder, PNPM_WORKSPACE)] : []) {
      texts?.set(file, await withoutPatches(file, await textOf(file), pruned?.unusedPatches ?? []));
    }
    return texts;
  }
  const workspace = {
    lockfile: await objectAt(revision, lockfile),
    manifests: new Map([root, ...kept].map((member) => [inside(member), member.manifest])),
    npmrc: await textOf(childOf(root.folder, '.npmrc')),
  };
  const absent = new Set(members.filter((member) => !kept.includes(member)).map(inside));
  const text = await (await import('../../../tools/managers/npm/prune')).pruneNpmLockfile(repo, workspace, absent);
  return text === undefined ? undefined : new Map([[lockfile, text]]);
}

export async function exportMembers(
  workspace: Workspace,
  { projects, uses = [], layout }: Exported,
): Promise<ExportParts> {
  const { revision, workspaceRoot, warnings } = workspace;
  const packages = await readPackages(revision, workspaceRoot);
  if (!packages) return NOTHING_ADDED;
  const { manager, root, members } = packages;
  const folders = new Set(members.map(({ folder }) => folder));
  const built = packages.closure([
    ...projects.flatMap((project) => closestIn(folders, project.root) ?? []),
    ...root.dependencies,
    ...root.links,
  ]);
  // A member without sources stops a tool that builds every member. A guess at what tests load is not worth that.
  const wanted = uses.filter(({ isSure, file }) => isSure || !isTestConfig(file));
  // The others lose their scripts, so any of them can be installed.
  const providers = (await provide(packages, built, wanted, () => true)).folders;
  const strays = members.filter(({ file }) => layout.holds(file)).map(({ folder }) => folder);
  const needed = unique(built, packages.closure([...providers, ...strays]));
  const pruned = await prunedLockfile(workspace, packages, needed);
  // These managers compare a whole lockfile with every member.
  const needsAll =
    pruned === undefined && manager.lockfile !== undefined && ['berry', 'bun', 'npm'].includes(manager.name);
  const kept = needsAll ? members : needed;
  const builders = [root, ...built].filter(({ manifest }) => buildsOnInstall(manifest)).map(({ file }) => file);
  const added = await addedFor(
    workspace,
    [root, ...kept].map((member) => (member === root || built.includes(member) ? member : withoutScripts(member))),
    [
      ...[root, ...kept].flatMap(({ folder }) => MEMBER_FILES.map((name) => childOf(folder, name))),
      ...SETTINGS.map((name) => childOf(root.folder, name)),
    ],
  );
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
