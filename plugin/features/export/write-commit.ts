// Has Git write the files of a commit into a folder that is no worktree, with LFS files and submodules as content.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { configEdit } from '../../core/git/config';
import {
  downloadLfs,
  filesInAncestors,
  isLfsInstalled,
  lfsEntries,
  NO_LFS_FILTER,
  settingsFiles,
} from '../../core/git/lfs';
import { indexInfo, prefetchFiles, readBlobs, withIndexOf } from '../../core/git/objects';
import { defaultRemote } from '../../core/git/remotes';
import { editSharedConfig, openRepository, reopen, type Repository } from '../../core/git/repository';
import { CLEAN_GIT_ENV, joinRecords } from '../../core/git/run';
import { cloneSubmodule, isSubmodulePopulated, openSubmodule, submoduleNames } from '../../core/git/submodules';
import { readTree } from '../../core/git/trees';
import { Layout } from '../../core/model/layout';
import { SUBMODULE_MODE, type FileTree, type TreeEntry } from '../../core/model/tree';
import { normalizeTypedPath } from '../../core/revision/written-paths';
import { failure } from '../../core/support/errors';
import { resolveInside } from '../../core/support/paths';
import { count } from '../../core/support/text';

export interface Source {
  repo: Repository;
  tree: FileTree;
  entries: readonly TreeEntry[];
  /** The submodules of which only some folders are wanted. */
  narrowed?: ReadonlyMap<string, readonly string[]>;
  /** An empty folder for whatever is not part of the export. */
  temp: string;
  /** False leaves LFS files as pointers. */
  lfs: boolean;
}

/** Only the commit's own attributes may change a file, so that every machine writes the same bytes. */
const AS_COMMITTED = ['core.autocrlf=false', 'core.eol=lf', 'core.attributesFile=', 'checkout.workers=0'];
const LFS_FILTER = ['filter.lfs.process=git-lfs filter-process', 'filter.lfs.required=true'];

/** Gives the settings under which Git writes the LFS files. */
async function prepareLfs({ repo, tree, lfs }: Source, large: readonly TreeEntry[]): Promise<readonly string[]> {
  if (large.length === 0 || !lfs) return NO_LFS_FILTER;
  if (!(await isLfsInstalled(repo.git))) {
    throw failure(
      `The export has ${count(large.length, 'LFS file')}, and git-lfs is not installed.`,
      'Install it, or pass --no-lfs to export their pointers.',
    );
  }
  await downloadLfs(repo, large, tree.entry('.lfsconfig'));
  return LFS_FILTER;
}

/** The user's own clone of the submodule if that has the commit, and else a new one that Git makes under `temp`. */
async function submoduleAt({ repo, tree, temp }: Source, entry: TreeEntry): Promise<Repository | undefined> {
  const own = isSubmodulePopulated(repo, entry.path) ? await openSubmodule(repo, entry.path) : undefined;
  if (own && (await own.git.attempt(['cat-file', '-e', `${entry.oid}^{commit}`])).exitCode === 0) return own;
  const git = repo.git.with({ cwd: fs.mkdtempSync(path.join(temp, 'submodule-')), env: CLEAN_GIT_ENV });
  await git.bytes(['init', '--quiet', '--template=', `--object-format=${entry.oid.length > 40 ? 'sha256' : 'sha1'}`]);
  const [listing = ''] = await readBlobs(repo.git, [tree.entry('.gitmodules')?.oid ?? []].flat());
  fs.writeFileSync(path.join(git.context.cwd, '.gitmodules'), listing);
  await git.bytes(['update-index', '-z', '--index-info'], { input: indexInfo([entry]) });
  const holder = await openRepository(git);
  const key = `submodule.${(await submoduleNames(git)).get(entry.path)}.url`;
  // A relative URL starts at the remote's, or with no remote at the clone.
  const origin =
    repo.config.get(`remote.${defaultRemote(repo)}.url`) ??
    (repo.config.flag('core.bare') ? repo.commonDir : repo.root);
  await editSharedConfig(holder, [
    configEdit.set('remote.origin.url', origin),
    ...repo.config.all(key, 'local').map((url) => configEdit.set(key, url)),
  ]);
  return (await cloneSubmodule(await reopen(holder), entry.path)) ? openSubmodule(holder, entry.path) : undefined;
}

/** Gives the files that it wrote, by their paths in `folder`. */
export async function writeEntries(source: Source, folder: string): Promise<TreeEntry[]> {
  const { tree, entries, narrowed, temp } = source;
  // The hooks folder is a temporary one, since git-lfs would add its hooks to the user's repository.
  const config = [`core.hooksPath=${path.join(temp, 'hooks')}`];
  const repo = { ...source.repo, git: source.repo.git.with({ config }) };
  const files = entries.filter(({ mode }) => mode !== SUBMODULE_MODE);
  const attributes = filesInAncestors('.gitattributes', tree, files);
  const settings = settingsFiles(tree);
  await prefetchFiles(repo, [...files, ...attributes, ...settings]);
  const lfs = await prepareLfs({ ...source, repo }, await lfsEntries(repo, attributes, files));
  fs.mkdirSync(folder, { recursive: true });
  repo.git.step(`Writing ${count(files.length, 'file')}`);
  await withIndexOf(repo, [...files, ...attributes, ...settings], (git) =>
    git.with({ cwd: folder, writesFiles: true }).bytes(['checkout-index', '-z', '--stdin'], {
      config: [...AS_COMMITTED, ...lfs],
      env: { GIT_DIR: repo.gitDir, GIT_WORK_TREE: folder, GIT_LFS_SKIP_SMUDGE: undefined },
      input: joinRecords(files.map((entry) => entry.path)),
    }),
  );
  const written = [...files];
  for (const entry of entries.filter(({ mode }) => mode === SUBMODULE_MODE)) {
    const inner = await submoduleAt(source, entry);
    if (!inner) continue;
    const innerTree = await readTree(inner, entry.oid);
    const whole = narrowed?.get(entry.path)?.flatMap((name) => resolveInside('', normalizeTypedPath(name)) ?? []);
    const wanted = (whole ? new Layout('cone', { whole }) : Layout.FULL).entriesIn(innerTree);
    const submodule = { repo: inner, tree: innerTree, entries: wanted, temp, lfs: source.lfs };
    const inside = await writeEntries(submodule, path.join(folder, entry.path));
    written.push(...inside.map((file) => ({ ...file, path: `${entry.path}/${file.path}` })));
  }
  return written;
}
