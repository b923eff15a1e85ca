import * as path from 'node:path';
import { gitGrep, type GrepHit, type GrepQuery } from '../../core/git/grep';
import { filesInAncestors } from '../../core/git/lfs';
import { prefetchFiles, withIndexOf } from '../../core/git/objects';
import { headCommit, type Repository } from '../../core/git/repository';
import { presentFiles } from '../../core/git/status';
import { readTree } from '../../core/git/trees';
import type { FileTree } from '../../core/model/tree';
import { lstat, pathInside } from '../../core/support/disk';
import { badInput } from '../../core/support/errors';
import { readOnly, type CommonOptions, type Outcome } from '../../core/worktree/enter';

export interface GrepOptions extends CommonOptions, GrepQuery {
  /** Files or folders to search. The default is the current folder. */
  paths?: readonly string[];
}

export interface GrepResult extends Outcome {
  /** Paths are relative to the repository. `absent` marks a file outside the checkout. */
  matches: (GrepHit & { absent: boolean })[];
}

/** From a path as the user has written it to a path of the repository. */
function resolveScope(repo: Repository, tree: FileTree, written: string): string {
  const inside = pathInside(repo.root, path.resolve(repo.root, repo.prefix, written));
  if (inside === undefined) throw badInput(`The path "${written}" leaves the repository.`, 'Name a path inside it.');
  if (tree.entry(inside) || tree.isFolder(inside) || lstat(path.join(repo.root, inside))) return inside;
  throw badInput(`The path "${written}" does not exist.`, 'Name a file or a folder. A path has no wildcards here.');
}

/** Searches the files on disk as they are, and the absent ones as HEAD has them. */
export function grep(options: GrepOptions): Promise<GrepResult> {
  return readOnly(options, async ({ repo, warnings }) => {
    const tree = await readTree(repo, headCommit(repo));
    const scopes = (options.paths?.length ? options.paths : ['.']).map((written) => resolveScope(repo, tree, written));
    const pathspecs = scopes.map((scope) => scope || '.');
    // The disk is searched first, so that a bad pattern fails before anything is fetched.
    const onDisk = await gitGrep(repo.git, options, pathspecs, false);
    const present = await presentFiles(repo);
    const absent = scopes
      .flatMap((scope) => tree.entry(scope) ?? tree.entriesUnder(scope))
      .filter((entry) => entry.mode.startsWith('100') && !present.has(entry.path));
    const attributes = filesInAncestors('.gitattributes', tree, absent);
    await prefetchFiles(repo, [...absent, ...attributes]);
    const inCommit =
      absent.length === 0 ? [] : await withIndexOf(repo, absent, (git) => gitGrep(git, options, [], true));
    const matches = [
      ...onDisk.map((hit) => ({ ...hit, absent: false })),
      ...inCommit.map((hit) => ({ ...hit, absent: true })),
    ];
    matches.sort((a, b) => (a.path === b.path ? a.line - b.line : a.path < b.path ? -1 : 1));
    return { matches, warnings };
  });
}
