// An install for Nx, which must also serve its plugins: they load the configs of every project, selected or not.
import * as path from 'node:path';
import { sayAtOnce } from '../../git/repository';
import type { Project } from '../../planning/graph';
import { exists } from '../../support/disk';
import { explain } from '../../support/errors';
import { relativeTo } from '../../support/paths';
import { inlineList } from '../../support/text';
import { installMembers } from '../managers/install';
import { lacksPackages } from '../managers/presence';
import type { RunInstall, Site } from '../tool';
import { nxInstallFolder } from './installed';
import { brokenGraph, runNx } from './run-nx';

/** The wrapper installs what nx.json lists under "installation". */
async function installOwnFolder({ repo, place }: Site, run: RunInstall): Promise<void> {
  const wrapper = path.join(repo.root, place.root, '.nx', 'nxw.js');
  if (exists(wrapper)) await run([process.execPath, wrapper, '--version']);
}

export async function installForNx(
  site: Site,
  projects: readonly Project[] | 'everything',
  run: RunInstall,
): Promise<void> {
  const { repo, place } = site;
  const workspace = path.join(repo.root, place.root);
  await installOwnFolder(site, run);
  if (projects === 'everything') return void (await installMembers(site, projects, run));
  const folders = projects.map(({ root }) => root);
  for (;;) {
    const leftOut = await installMembers(site, folders, run);
    const complaint = leftOut.length > 0 && nxInstallFolder(workspace) ? await runNx(repo, workspace) : undefined;
    if (typeof complaint !== 'string') return;
    const text = complaint.replaceAll('\\', '/');
    const named = leftOut.filter(
      (folder) => text.includes(`${relativeTo(place.root, folder)}/`) && lacksPackages(site, [folder]),
    );
    if (named.length === 0) return void site.warnings.push(explain(brokenGraph(complaint)));
    sayAtOnce(site, `Nx loads the configs of ${inlineList(named)}, so their packages are installed too.`);
    folders.push(...named);
  }
}
