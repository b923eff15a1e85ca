import { baseName, relativeTo } from '../../support/paths';
import type { Installer } from '../tool';
import { LOCKFILES, readManager } from './detect';
import { matchMembers } from './membership';
import { hasPackages, lacksPackages } from './presence';

/** The part of an adapter that every tool on top of a package manager shares. */
export const managerInstaller: Installer = {
  isInstalled: hasPackages,
  isLockfile: (file) => LOCKFILES.some(([name]) => name === baseName(file)),
  async isMissing(site, projects) {
    const { revision, place } = site;
    const short = projects.map(({ root }) => root).filter((folder) => lacksPackages(site, [folder]));
    if (lacksPackages(site, [place.root])) return true;
    // The manifest of a project that is no member is for publishing, and nothing installs from it.
    const manager = short.length > 0 ? await readManager(revision, place.root) : undefined;
    const folders = short.map((folder) => relativeTo(place.root, folder));
    return manager !== undefined && matchMembers(manager.name, manager.patterns, folders).length > 0;
  },
  async install(site, projects, run) {
    await (
      await import('./install')
    ).installMembers(site, projects === 'everything' ? projects : projects.map(({ root }) => root), run);
  },
};
