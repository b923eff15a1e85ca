import { baseName, relativeTo } from '../../core/support/paths';
import type { Installer } from '../../core/workspace/tool';
import { LOCKFILES, readManager } from './detect';
import { installCovers } from './install-record';
import { hasPackages, lacksPackages } from './installed';
import { matchMembers } from './membership';

/** The part of an adapter that every tool on top of a package manager shares. */
export const managerInstaller: Installer = {
  isInstalled: hasPackages,
  isLockfile: (file) => LOCKFILES.includes(baseName(file)),
  async isMissing(workspace, projects) {
    const { revision, workspaceRoot } = workspace;
    const isCovered = installCovers(
      workspace,
      projects.map(({ root }) => root),
    );
    if (isCovered === false || lacksPackages(workspace, [workspaceRoot])) return true;
    // A manifest may have gained a dependency since.
    const short = projects.filter(({ root }) => lacksPackages(workspace, [root], isCovered === undefined));
    if (short.some(({ isStandalone }) => isStandalone)) return true;
    // The manifest of a project that is no member is for publishing, and nothing installs from it.
    const manager = short.length > 0 ? await readManager(revision, workspaceRoot) : undefined;
    const folders = short.map(({ root }) => relativeTo(workspaceRoot, root));
    return (
      manager !== undefined &&
      !manager.leavesMembers &&
      matchMembers(manager.kind, manager.patterns, folders).length > 0
    );
  },
  async canNarrow({ revision, workspaceRoot }) {
    const { kind, lockfile, patterns = [], leavesMembers } = (await readManager(revision, workspaceRoot)) ?? {};
    return kind?.install.filtered !== undefined && lockfile !== undefined && patterns.length > 0 && !leavesMembers;
  },
  install: async (workspace, wanted, run) =>
    void (await (await import('./install')).installMembers(workspace, wanted, run)),
};
