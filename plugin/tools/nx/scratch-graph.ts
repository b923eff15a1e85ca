// A full tree under the git directory, in which Nx gives the exact graph of a sparse checkout or another commit.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { SKIP_LFS } from '../../core/git/lfs';
import { privatePath, type Repository } from '../../core/git/repository';
import { Layout } from '../../core/model/layout';
import { writeScratchFiles } from '../../core/revision/scratch';
import { listFolder, lstat, pathInside, remove } from '../../core/support/disk';
import { childOf, isWithin, parentOf, withAncestors } from '../../core/support/paths';
import { identify, isRunning } from '../../core/support/processes';
import type { Workspace } from '../../core/workspace/tool';
import type { NxFacts } from './installed';
import { brokenGraph, runNx } from './run-nx';

/** Package by package, so that a link to a workspace package leads into the scratch tree. */
function linkPackages(repo: Repository, scratch: string, folder: string): void {
  for (const name of listFolder(path.join(repo.root, folder))) {
    const entry = childOf(folder, name);
    const source = path.join(repo.root, entry);
    if (name.startsWith('@')) linkPackages(repo, scratch, entry);
    if (name.startsWith('@') || name === '.cache' || lstat(path.join(scratch, entry))) continue;
    const target = lstat(source)?.isSymbolicLink()
      ? path.resolve(path.dirname(source), fs.readlinkSync(source))
      : source;
    const inside = pathInside(repo.root, target);
    const isWorkspacePackage = inside !== undefined && !inside.split('/').includes('node_modules');
    fs.mkdirSync(path.join(scratch, folder), { recursive: true });
    // Nx reads the package manager's own records, such as pnpm's .modules.yaml.
    if (lstat(source)?.isFile()) fs.copyFileSync(source, path.join(scratch, entry));
    else {
      fs.symlinkSync(isWorkspacePackage ? path.join(scratch, inside) : target, path.join(scratch, entry), 'junction');
    }
  }
}

function removeAbandoned(repo: Repository): void {
  for (const name of listFolder(privatePath(repo))) {
    const pid = Number(/^scratch-(\d+)/.exec(name)?.[1]);
    if (pid && (pid === process.pid || !isRunning(identify(pid)))) remove(privatePath(repo, name));
  }
}

export async function nxFactsInScratch({ repo, revision, workspaceRoot: root }: Workspace): Promise<NxFacts> {
  const scratch = privatePath(repo, `scratch-${process.pid}`);
  removeAbandoned(repo);
  fs.mkdirSync(scratch, { recursive: true });
  try {
    repo.git.step('Writing a scratch tree for Nx');
    await writeScratchFiles({ repo, revision, folder: scratch, layout: Layout.FULL }, SKIP_LFS);
    // A repository of its own, so that Nx applies the ignore files and our plugin sees a full checkout.
    await repo.git.with({ cwd: scratch }).bytes(['init', '--quiet', '--template=']);
    const packages = revision.tree
      .named('package.json')
      .map((entry) => parentOf(entry.path))
      .filter((folder) => isWithin(root, folder));
    for (const folder of new Set([...withAncestors([root]), childOf(root, '.nx/installation'), ...packages])) {
      linkPackages(repo, scratch, childOf(folder, 'node_modules'));
    }
    const data = path.join(scratch, '.git', 'nx');
    const facts = await runNx(repo, path.join(scratch, root), {
      NX_WORKSPACE_DATA_DIRECTORY: data,
      NX_CACHE_DIRECTORY: path.join(data, 'cache'),
    });
    if (typeof facts === 'string') throw brokenGraph(facts.replaceAll(scratch, repo.root));
    return facts;
  } finally {
    removeAbandoned(repo);
  }
}
