// The narrowest install with pnpm, Yarn, npm or Bun.
import * as path from 'node:path';
import type { PackageUse } from '../../core/needs/packages';
import { readText } from '../../core/support/disk';
import { childOf, closestIn } from '../../core/support/paths';
import { inlineList, unique } from '../../core/support/text';
import { textsIn, type Json } from '../../core/support/values';
import { hasOwnLockfile } from '../../core/workspace/standalone';
import type { RunInstall, Wanted, Workspace } from '../../core/workspace/tool';
import { LOCKFILES, PNPM_WORKSPACE, type Manager } from './detect';
import { filteredInstall, lockfileUpdate, wholeInstall } from './install-flags';
import { checkDrift, isFrozen, rewritesLockfile, staleLockfile } from './install-lockfile';
import { recordingInstall, wasInstalledWhole } from './install-record';
import { lacksPackages, unserved } from './installed';
import { readPackages, type Member, type Packages } from './members';
import { managerProgram } from './program';
import { provide } from './providers';
import { installScriptsOf } from './scripts';
import { runWantedScripts } from './yarn/install-scripts';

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

/** No manager should write it under these flags. If one does, that is taken back. */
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
  // Or pnpm would install the workspace above it.
  const isBeneath = manager.name === 'pnpm' && !workspace.revision.isFile(childOf(folder, PNPM_WORKSPACE));
  const words = [...program, ...wholeInstall(manager), ...(isBeneath ? ['--ignore-workspace'] : [])];
  await keepingLockfile(workspace, manager, () => run(words, folder));
}

/** pnpm links no member at the top, so it does nothing for one without dependencies or scripts. */
function needsNoInstall(manifest: Json): boolean {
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
  checkDrift(workspace, packages);
  const members = manager.leavesMembers ? [] : packages.members;
  const folders = projects.map((project) => project.root);
  const own = manager.leavesMembers ? [] : membersFor(packages, [...folders, ...more]);
  const canInstall = ({ folder, manifest }: Member): boolean =>
    installScriptsOf(manifest).length === 0 || (repo.layout?.holdsWhole(folder) ?? false);
  const provision = await provide(packages, own, members.length > 0 ? uses : [], canInstall);
  const wanted = isWhole ? members : unique(own, packages.closure(provision.folders));
  const others = members.filter((member) => !wanted.includes(member));
  const lockfile = manager.name === 'berry' && manager.lockfile ? readText(path.join(repo.root, manager.lockfile)) : '';
  const flags = others.length === 0 ? wholeInstall(manager) : filteredInstall(packages, wanted, lockfile ?? '');
  const program = await managerProgram(workspace, manager);
  const skipsScripts =
    manager.name === 'yarn' &&
    !isWhole &&
    members.some((member) => !own.includes(member) && installScriptsOf(member.manifest).length > 0);
  const leftOut = (flags ? others : []).map(({ folder }) => folder);
  const apart = folders.filter(
    (folder) => folder !== root.folder && !members.some((member) => member.folder === folder),
  );
  if (!flags) {
    const which = manager.name === 'yarn' ? 'Yarn 1' : 'Without its workspace-tools plugin, this Yarn';
    warnings.push(
      `${which} cannot filter an install, so the packages of all ${members.length} members were installed.`,
    );
  } else if (packages.members.length === 0 && !isWhole && apart.length > 0) {
    warnings.push('One package.json serves every project, so nothing can be filtered and all of it was installed.');
  }
  const isCovered = (member: Member): boolean => {
    const { folder, manifest } = member;
    if (skipsScripts && installScriptsOf(manifest).length > 0) return own.includes(member);
    return !leftOut.includes(folder) || (manager.name === 'pnpm' && needsNoInstall(manifest));
  };
  const covered = Object.fromEntries(members.map((member) => [member.folder, isCovered(member)]));
  const update = flags && others.length > 0 && isFrozen(workspace) ? lockfileUpdate(manager) : undefined;
  if (update && (await rewritesLockfile(workspace, manager, () => run([...program, ...update])))) {
    throw staleLockfile(manager);
  }
  await recordingInstall(workspace, { members: covered, isWhole, lockfile: manager.lockfile }, () =>
    keepingLockfile(workspace, manager, async () => {
      const words = [...program, ...(flags ?? wholeInstall(manager)), ...(skipsScripts ? ['--ignore-scripts'] : [])];
      await run(words);
      if (skipsScripts) await runWantedScripts(workspace, program, root, own, run);
    }),
  );
  if (leftOut.length > 0) warnOfUnserved(workspace, provision.expected);
  // Only the first pass over a selection installs these. A full clone's install leaves them alone.
  for (const folder of more.length > 0 || repo.layout?.mode === 'full' ? [] : apart) {
    if (
      hasOwnLockfile(
        revision,
        folder,
        LOCKFILES.map(([name]) => name),
      )
    )
      await installOnItsOwn(workspace, folder, run);
    else if (manager.leavesMembers && lacksPackages(workspace, [folder])) {
      warnings.push(`Only lerna.json lists ${folder}, so ${manager.name} does not install it. Run "lerna bootstrap".`);
    }
  }
  return leftOut;
}
