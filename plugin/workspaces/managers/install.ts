// The narrowest install with pnpm, Yarn, npm or Bun.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { readBytes, readText } from '../../support/disk';
import { closestIn } from '../../support/paths';
import type { RunInstall, Workspace } from '../tool';
import type { Manager } from './detect';
import { filteredInstall, wholeInstall } from './install-flags';
import { readPackages, type Member, type Packages } from './members';
import { managerProgram } from './program';
import { installScriptsOf } from './scripts';
import { runWantedScripts } from './yarn-classic';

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
async function keepingLockfile(
  { repo, warnings }: Workspace,
  { lockfile }: Manager,
  install: () => Promise<void>,
): Promise<void> {
  const file = path.join(repo.root, lockfile ?? '');
  const before = lockfile === undefined ? undefined : readBytes(file);
  try {
    await install();
  } finally {
    if (before && !readBytes(file)?.equals(before)) {
      fs.writeFileSync(file, before);
      warnings.push(`The install rewrote ${lockfile}, which was put back. It may not match the manifests.`);
    }
  }
}

/** Gives the folders of the members that it left out. */
export async function installMembers(
  workspace: Workspace,
  folders: readonly string[] | 'everything',
  run: RunInstall,
): Promise<string[]> {
  const packages = await readPackages(workspace.revision, workspace.workspaceRoot);
  if (!packages) return [];
  const { manager, root, members } = packages;
  const wanted = folders === 'everything' ? members : membersFor(packages, folders);
  const others = members.filter((member) => !wanted.includes(member));
  const lockfile =
    manager.name === 'berry' && manager.lockfile ? readText(path.join(workspace.repo.root, manager.lockfile)) : '';
  const flags = others.length === 0 ? wholeInstall(manager) : filteredInstall(packages, wanted, lockfile ?? '');
  const program = await managerProgram(workspace, manager);
  const skipsScripts = manager.name === 'yarn' && others.some(({ manifest }) => installScriptsOf(manifest).length > 0);
  if (!flags) {
    const which = manager.name === 'yarn' ? 'Yarn 1' : 'Without its workspace-tools plugin, this Yarn';
    workspace.warnings.push(
      `${which} cannot filter an install, so the packages of all ${members.length} members were installed.`,
    );
  } else if (members.length === 0 && folders !== 'everything' && folders.some((folder) => folder !== root.folder)) {
    workspace.warnings.push(
      'One package.json serves every project, so nothing can be filtered and all of it was installed.',
    );
  }
  await keepingLockfile(workspace, manager, async () => {
    await run([...program, ...(flags ?? wholeInstall(manager)), ...(skipsScripts ? ['--ignore-scripts'] : [])]);
    if (skipsScripts) await runWantedScripts(workspace, program, root, wanted, run);
  });
  return (flags ? others : []).map(({ folder }) => folder);
}
