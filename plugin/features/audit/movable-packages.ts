// Installed packages, which move from one scratch tree to the next. The user's own are copied: links would let a command
// write into them, and would lead Node back to the user's tree.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { exists, lstat, pathInside, remove, rename } from '../../core/support/disk';
import { baseName, childOf, parentOf, withAncestors } from '../../core/support/paths';
import type { Workspace } from '../../core/workspace/tool';
import { FRESH_RUNS } from './fresh-runs';

const YARN_FILES = ['.pnp.cjs', '.pnp.loader.mjs', '.yarn/cache', '.yarn/unplugged', '.yarn/install-state.gz'];
const CACHES = ['.cache', '.vite'];
const NOT_COPIED = /[\\/](node_modules[\\/]\.(cache|vite)|temp[\\/](pnpm-store|build-cache|rush-recycler))$/;

function copy(from: string, to: string, moved: (link: string) => string): void {
  const stats = fs.lstatSync(from);
  if (stats.isFile()) fs.copyFileSync(from, to, fs.constants.COPYFILE_FICLONE);
  else if (stats.isSymbolicLink()) fs.symlinkSync(moved(from), to, 'junction');
  else if (stats.isDirectory() && !NOT_COPIED.test(from)) {
    fs.mkdirSync(to);
    for (const name of fs.readdirSync(from)) copy(path.join(from, name), path.join(to, name), moved);
  }
}

/** A path into the user's tree becomes one into the scratch tree. Any other text stays. */
export function rerooted(text: string, root: string, scratch: string): string {
  const inside = path.isAbsolute(text) ? pathInside(root, text) : undefined;
  return inside === undefined ? text : path.join(scratch, inside);
}

function copyFromUser(root: string, part: string, to: string, scratch: string): void {
  const source = fs.realpathSync(path.join(root, part));
  copy(source, to, (link) => {
    const written = fs.readlinkSync(link);
    const target = path.resolve(path.dirname(link), written);
    // A relative link that leaves the repository would dangle from the scratch tree.
    const isInside = [root, source].some((folder) => pathInside(folder, target) !== undefined);
    return isInside ? rerooted(written, root, scratch) : target;
  });
}

export class InstalledPackages {
  private readonly parts: { owner: string; inTree: string; onShelf: string }[];

  /** `origin` is the tree that has them now: the user's, or the scratch tree after an install there. */
  public constructor(
    { repo, revision: { tree }, workspaceRoot, tool }: Workspace,
    private readonly scratch: string,
    shelf: string,
    origin: string,
  ) {
    fs.mkdirSync(shelf);
    const owners = new Set([
      ...withAncestors([workspaceRoot]),
      ...tree.named('package.json').map((entry) => parentOf(entry.path)),
    ]);
    const names = ['node_modules', ...YARN_FILES, ...(FRESH_RUNS[tool.kind]?.installed ?? [])];
    this.parts = [...owners]
      .flatMap((owner) => names.map((name) => ({ owner, part: childOf(owner, name) })))
      .filter(({ part }) => exists(path.join(origin, part)) && !tree.isFile(part) && !tree.isFolder(part))
      .map(({ owner, part }, index) => {
        const onShelf = path.join(shelf, `${index}-${baseName(part)}`);
        if (origin !== scratch) copyFromUser(repo.root, part, onShelf, scratch);
        return { owner, inTree: path.join(scratch, part), onShelf };
      });
    if (origin === scratch) this.moveOut();
  }

  public moveIn(): void {
    for (const { owner, inTree, onShelf } of this.parts) {
      if (!exists(path.join(this.scratch, owner)) || !exists(onShelf)) continue;
      fs.mkdirSync(path.dirname(inTree), { recursive: true });
      remove(inTree);
      rename(onShelf, inTree);
    }
  }

  public moveOut(): void {
    for (const { inTree, onShelf } of this.parts) {
      if (!exists(inTree) || exists(onShelf)) continue;
      rename(inTree, onShelf);
      if (lstat(onShelf)?.isDirectory()) CACHES.forEach((cache) => remove(path.join(onShelf, cache)));
    }
  }
}
