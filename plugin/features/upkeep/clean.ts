// Ignored files that stayed behind when their folders left the checkout.
import * as path from 'node:path';
import { guardFiles, guardHome } from '../../core/git/guard-home';
import { isPopulated } from '../../core/git/repository';
import { withoutTools } from '../../core/git/session';
import { ignoredPaths } from '../../core/git/status';
import type { ProjectGraph } from '../../core/model/graph';
import { lackingFiles } from '../../core/presence/missing-files';
import type { Revision } from '../../core/revision/revision';
import { listFolder, lstat, pathInside, remove, removeEmptyFolders, repositoriesUnder } from '../../core/support/disk';
import { childOf, closestIn, isWithin, parentOf, relativeTo } from '../../core/support/paths';
import { STOP_FOLDER } from '../../core/support/stop-folder';
import { openWorkspace } from '../../core/workspace/open-workspace';
import { exclusively, type CommonOptions, type Outcome } from '../../core/worktree/enter';

export interface CleanResult extends Outcome {
  /** Relative to the repository. A folder ends with a slash. */
  leftovers: string[];
  deleted: boolean;
}

/** An install makes these in every project, selected or not, and counts on them afterwards. */
const INSTALLED = ['node_modules', '.rush', STOP_FOLDER];

/** The graph is passed as a promise, so that Git can list the ignored files while it loads. */
export async function findLeftovers(
  { session: { repo }, tree }: Revision,
  loading: Promise<ProjectGraph | undefined>,
): Promise<string[]> {
  const { layout } = repo;
  if (!layout || layout.mode === 'full' || !isPopulated(repo)) return [];
  const [ignored, graph] = await Promise.all([ignoredPaths(repo.git, [...layout.whole]), loading]);
  // A project that lacks only fixtures is built here, so its outputs are no leftovers.
  const absent = graph ? lackingFiles(graph, tree, layout, 'fixtures aside') : new Set<string>();
  const ofGuard = new Set(guardFiles(guardHome(repo)));
  const tracked = { has: (folder: string): boolean => folder === '' || tree.isFolder(folder) };
  return ignored.filter((entry) => {
    const folder = parentOf(entry);
    const around = closestIn(tracked, folder) ?? '';
    if (layout.hasFolder(folder) || ofGuard.has(entry)) return false;
    if (!layout.hasFolder(around)) return true;
    const owner = graph?.ownerOf(around);
    const isInAbsentProject = owner !== undefined && owner.root !== graph?.root && absent.has(owner.name);
    return isInAbsentProject && !INSTALLED.includes(relativeTo(around, folder).split('/')[0] ?? '');
  });
}

/** The parts of a file or folder that hold none of these repositories. */
function partsAround(root: string, entry: string, repositories: readonly string[]): string[] {
  const name = entry.replace(/\/$/, '');
  if (repositories.includes(name)) return [];
  if (!repositories.some((repository) => isWithin(name, repository))) return [entry];
  return listFolder(path.join(root, name)).flatMap((child) => {
    const inner = childOf(name, child);
    return partsAround(root, lstat(path.join(root, inner))?.isDirectory() ? `${inner}/` : inner, repositories);
  });
}

/** Lists the ignored files in folders that have left the checkout. Only `force` deletes them, and never a repository. */
export function clean(options: CommonOptions & { force?: boolean } = {}): Promise<CleanResult> {
  return exclusively(options, 'clean', async (session) => {
    const { root } = session.repo;
    const workspace = await openWorkspace(withoutTools(session));
    const loading = workspace.projects().then(({ graph }) => graph);
    const found = await findLeftovers(workspace.revision, loading);
    const repositories = found
      .flatMap((entry) => repositoriesUnder(path.resolve(root, entry)))
      .flatMap((folder) => pathInside(root, folder) ?? []);
    workspace.warnings.push(
      ...repositories.map((folder) => `${folder} is a Git repository, so it stays. Delete it yourself if you mean to.`),
    );
    const leftovers = found.flatMap((entry) => partsAround(root, entry, repositories));
    for (const entry of options.force ? leftovers : []) {
      remove(path.join(root, entry));
      removeEmptyFolders(root, parentOf(entry));
    }
    return { leftovers, deleted: options.force ?? false, warnings: workspace.warnings };
  });
}
