import { baseName, relativeTo } from '../../support/paths';
import type { Installer } from '../tool';
import { LOCKFILES, readManager } from './detect';
import { matchMembers } from './membership';
import { hasPackages, lacksPackages } from './presence';

/** The part of an adapter that every tool on top of a package manager shares. */
export const managerInstaller: Installer = {
  isInstalled: hasPackages,
  isLockfile: (file) => LOCKFILES.some(([name]) => name === baseName(file)),
  async isMissing(workspace, projects) {
    const { revision, workspaceRoot } = workspace;
    const short = projects.map(({ root }) => root).filter((folder) => lacksPackages(workspace, [folder]));
    if (lacksPackages(workspace, [workspaceRoot])) return true;
    // The manifest of a project that is no member is for publishing, and nothing installs from it.
    const manager = short.length > 0 ? await readManager(revision, workspaceRoot) : undefined;
    const folders = short.map((folder) => relativeTo(workspaceRoot, folder));
    return manager !== undefined && matchMembers(manager.name, manager.patterns, folders).length > 0;
  },
  async install(workspace, projects, run) {
    const { installMembers } = await import('./install');
    await installMembers(workspace, projects === 'everything' ? projects : projects.map(({ root }) => root), run);
  },
};
