// The narrowest install with pnpm, Yarn, npm or Bun.
import * as path from 'node:path';
import { topsOf } from '../../core/model/graph';
import type { PackageUse } from '../../core/needs/packages';
import { readText } from '../../core/support/disk';
import { childOf, closestIn, relativeTo } from '../../core/support/paths';
import { inlineList, unique } from '../../core/support/text';
import { textsIn, type Json } from '../../core/support/values';
import { hasOwnLockfile } from '../../core/workspace/standalone';
import type { RunInstall, Wanted, Workspace } from '../../core/workspace/tool';
import { LOCKFILES } from './detect';
import { checkDrift, isFrozen, rewritesLockfile, staleLockfile } from './install-lockfile';
import { recordingInstall, wasInstalledWhole } from './install-record';
import { lacksPackages, unserved } from './installed';
import type { Manager, Member, Packages } from './manager';
import { readPackages } from './members';
import { managerProgram } from './program';
import { findProviders } from './providers';
import { installScriptsOf } from './scripts';

/** The members that hold these folders, those that the root depends on, and all that they need. */
function membersFor(packages: Packages, folders: readonly string[]): Member[] {
  const members = new Set(packages.members.map(({ folder }) => folder));
  const { dependencies, links } = packages.root;
  return packages.closure([
    ...folders.flatMap((folder) => closestIn(members, folder) ?? []),
    ...dependencies,
    ...links,
  ]);
}

const wholeInstall = ({ kind, lockfile }: Manager): readonly string[] =>
  kind.install[lockfile === undefined ? 'unlocked' : 'locked'];

/** Undefined where the manager cannot install some members alone. */
function filteredInstall({ repo }: Workspace, packages: Packages, wanted: readonly Member[]): string[] | undefined {
  const { manager, root } = packages;
  const tops = new Set(topsOf(new Map(wanted.map(({ folder, dependencies }) => [folder, dependencies]))));
  return manager.kind.install.filtered?.(wholeInstall(manager), {
    packages,
    wanted,
    outermost: wanted.filter(({ folder }) => tops.has(folder)),
    folderOf: ({ folder }) => relativeTo(root.folder, folder) || '.',
    lockfileText: () => (manager.lockfile && readText(path.join(repo.root, manager.lockfile))) ?? '',
  });
}

/** No manager should write the lockfile under our flags. If one does, the file is put back. */
async function keepingLockfile(workspace: Workspace, manager: Manager, install: () => Promise<void>): Promise<void> {
  if (!(await rewritesLockfile(workspace, manager, install))) return;
  workspace.warnings.push(
    `The install rewrote ${manager.lockfile}, which was put back. It may not match the manifests.`,
  );
}

/** For a package that no workspace installs. */
export async function installOnItsOwn(workspace: Workspace, folder: string, run: RunInstall): Promise<void> {
  const packages = await readPackages(workspace.revision, folder);
  if (!packages) return;
  const { manager } = packages;
  checkDrift(workspace, packages);
  const program = await managerProgram(workspace, manager, folder);
  const { install, members } = manager.kind;
  const isOwnWorkspace = members.listFile !== undefined && workspace.revision.isFile(childOf(folder, members.listFile));
  const words = [...program, ...wholeInstall(manager), ...(isOwnWorkspace ? [] : (install.alone ?? []))];
  await keepingLockfile(workspace, manager, () => run(words, folder));
}

/** Whether it has neither dependencies nor install scripts. */
function isBare(manifest: Json): boolean {
  const specs = Object.entries(manifest).filter(([key]) => key.endsWith('ependencies'));
  return installScriptsOf(manifest).length + specs.flatMap(([, value]) => textsIn(value)).length === 0;
}

function warnOfUnserved(workspace: Workspace, expected: readonly PackageUse[]): void {
  const missing = unserved(workspace, expected).map(({ name, file }) => `${name} (${file})`);
  if (missing.length === 0) return;
  workspace.warnings.push(
    `These packages are imported, and only members that were not installed bring them: ${inlineList(missing)}. For the whole install, run: monosparse install --all`,
  );
}

/** `more` has the folders of further members to take. Gives the folders of those that it left out. */
export async function installMembers(
  workspace: Workspace,
  { projects, uses = [], isWhole = wasInstalledWhole(workspace) }: Wanted,
  run: RunInstall,
  more: readonly string[] = [],
): Promise<string[]> {
  const { repo, revision, warnings } = workspace;
  const packages = await readPackages(revision, workspace.workspaceRoot);
  if (!packages) return [];
  const { manager, root } = packages;
  const { install } = manager.kind;
  checkDrift(workspace, packages);
  const members = manager.leavesMembers ? [] : packages.members;
  const folders = projects.map((project) => project.root);
  const own = manager.leavesMembers ? [] : membersFor(packages, [...folders, ...more]);
  const canInstall = ({ folder, manifest }: Member): boolean =>
    installScriptsOf(manifest).length === 0 || (repo.layout?.holdsWhole(folder) ?? false);
  const provision = await findProviders(packages, own, members.length > 0 ? uses : [], canInstall);
  const wanted = isWhole ? members : unique(own, packages.closure(provision.folders));
  const others = members.filter((member) => !wanted.includes(member));
  const flags = others.length === 0 ? wholeInstall(manager) : filteredInstall(workspace, packages, wanted);
  const program = await managerProgram(workspace, manager);
  const skipsScripts =
    install.runScripts !== undefined &&
    !isWhole &&
    members.some((member) => !own.includes(member) && installScriptsOf(member.manifest).length > 0);
  const leftOut = (flags ? others : []).map(({ folder }) => folder);
  const apart = folders.filter(
    (folder) => folder !== root.folder && !members.some((member) => member.folder === folder),
  );
  if (!flags) {
    warnings.push(
      `${install.unfiltered} cannot filter an install, so the packages of all ${members.length} members were installed.`,
    );
  } else if (packages.members.length === 0 && !isWhole && apart.length > 0) {
    warnings.push('One package.json serves every project, so nothing can be filtered and all of it was installed.');
  }
  const isCovered = (member: Member): boolean => {
    const { folder, manifest } = member;
    if (skipsScripts && installScriptsOf(manifest).length > 0) return own.includes(member);
    return !leftOut.includes(folder) || (install.skipsBareMembers === true && isBare(manifest));
  };
  const covered = Object.fromEntries(members.map((member) => [member.folder, isCovered(member)]));
  const isFiltered = flags !== undefined && others.length > 0;
  const update = isFiltered && manager.lockfile && isFrozen(workspace) ? install.lockfileCheck?.(manager) : undefined;
  if (update && (await rewritesLockfile(workspace, manager, () => run([...program, ...update])))) {
    throw staleLockfile(manager);
  }
  await recordingInstall(workspace, { members: covered, isWhole, lockfile: manager.lockfile }, () =>
    keepingLockfile(workspace, manager, async () => {
      const words = [...program, ...(flags ?? wholeInstall(manager)), ...(skipsScripts ? ['--ignore-scripts'] : [])];
      await run(words);
      if (skipsScripts) await install.runScripts?.(workspace, program, root, own, run);
    }),
  );
  if (leftOut.length > 0) warnOfUnserved(workspace, provision.expected);
  // Only the first pass over a selection installs these. A full clone's install leaves them alone.
  for (const folder of more.length > 0 || repo.layout?.mode === 'full' ? [] : apart) {
    if (hasOwnLockfile(revision, folder, LOCKFILES)) await installOnItsOwn(workspace, folder, run);
    else if (manager.leavesMembers && lacksPackages(workspace, [folder])) {
      warnings.push(
        `Only lerna.json lists ${folder}, so ${manager.kind.program} does not install it. Run "lerna bootstrap".`,
      );
    }
  }
  return leftOut;
}
