// Rush hashes Git's index, which lists absent files too. So it would take a build without those files for up to date.
import * as path from 'node:path';
import type { ProjectGraph } from '../../core/model/graph';
import { reachFrom } from '../../core/model/selectors';
import { exists, listFolder, remove } from '../../core/support/disk';
import { parentOf, withAncestors } from '../../core/support/paths';
import { unique } from '../../core/support/text';
import type { Workspace } from '../../core/workspace/tool';
import { dropCache } from '../common/caches';
import { isRushGuarded } from './plugin-files';

function recordsIn(folder: string): string[] {
  const temp = path.join(folder, '.rush', 'temp');
  return listFolder(temp)
    .filter((name) => /^package-deps_.*\.json$/.test(name))
    .map((name) => path.join(temp, name));
}

export async function forgetRushResults(
  workspace: Workspace,
  files: readonly string[],
  loadGraph: () => Promise<ProjectGraph>,
): Promise<void> {
  const { repo } = workspace;
  const ranHere = (folder: string): boolean =>
    exists(path.join(repo.root, folder, '.rush', 'temp', 'operation')) ||
    recordsIn(path.join(repo.root, folder)).length > 0;
  // Unless the team says otherwise, a build may have read any file that was absent.
  const isDeclared = workspace.settings.shareCache;
  if (isDeclared && ![...withAncestors(files.map(parentOf))].some(ranHere)) return;
  const graph = await loadGraph();
  const suspects = isDeclared ? unique(files.flatMap((file) => graph.ownerOf(file) ?? [])) : graph.projects;
  const stale = suspects.filter(({ root }) => ranHere(root));
  // A project that was built against a stale one is stale too.
  const roots = [
    ...reachFrom(
      graph,
      stale.map(({ name }) => name),
      'consumer',
    ).keys(),
  ].flatMap((name) => graph.get(name)?.root ?? []);
  roots.flatMap((root) => recordsIn(path.join(repo.root, root))).forEach(remove);
  // The build cache names its entries by hash alone, so it has to go whole, unless the plugin kept such builds out of it.
  const wasCached = roots.some(
    (root) =>
      ranHere(root) &&
      ['rush-project.json', 'rig.json'].some((name) => exists(path.join(repo.root, root, 'config', name))),
  );
  if (wasCached && !(await isRushGuarded(workspace))) {
    dropCache(workspace, 'common/temp/build-cache');
  }
}
