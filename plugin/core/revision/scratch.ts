// A revision written out beside the user's tree, with the user's own edits on top.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { configEdit, editConfig } from '../git/config';
import { markInIndex } from '../git/index-update';
import { indexInfo, PLAIN_INDEX, prefetchFiles } from '../git/objects';
import { isPopulated, patternsFile, type Repository } from '../git/repository';
import { joinRecords } from '../git/run';
import { localWork } from '../git/status';
import { isSubmodulePopulated } from '../git/submodules';
import type { Layout } from '../model/layout';
import { renderPatterns } from '../model/patterns';
import { copyFile, lstat, readText, remove, writeAtomically } from '../support/disk';
import { pathsOf } from '../support/paths';
import { hashAlgorithmOf } from './inputs';
import type { Revision } from './revision';

export interface Scratch {
  repo: Repository;
  revision: Revision;
  folder: string;
  layout: Layout;
}

const workToCopy = async (repo: Repository, revision: Revision): ReturnType<typeof localWork> =>
  revision.isWorkingTree && isPopulated(repo) ? localWork(repo.git) : [];

async function copyLocalWork({ repo, revision, folder, layout }: Scratch): Promise<void> {
  const work = pathsOf(await workToCopy(repo, revision));
  const submodules = pathsOf(revision.tree.submodules()).filter((file) => isSubmodulePopulated(repo, file));
  const filter = (file: string): boolean => !['.git', 'node_modules'].includes(path.basename(file));
  const held = [...work.filter((file) => layout.holds(file)), ...submodules.filter((file) => layout.holdsWhole(file))];
  for (const file of new Set(held)) {
    const [source, copy] = [path.join(repo.root, file), path.join(folder, file)];
    remove(copy);
    const stats = lstat(source);
    if (stats?.isDirectory()) fs.cpSync(source, copy, { recursive: true, verbatimSymlinks: true, filter });
    else if (stats) copyFile(source, copy);
  }
}

/** Git runs in the user's repository, so that its filters apply, but on a separate index that lies beside the folder. */
export async function writeScratchFiles(scratch: Scratch, env: NodeJS.ProcessEnv): Promise<void> {
  const { repo, revision, folder, layout } = scratch;
  await prefetchFiles(repo, revision.tree.entriesUnder(''));
  fs.mkdirSync(folder, { recursive: true });
  const git = repo.git.with({
    cwd: folder,
    env: { ...env, GIT_DIR: repo.gitDir, GIT_WORK_TREE: folder, GIT_INDEX_FILE: `${folder}.index` },
    config: PLAIN_INDEX,
  });
  await git.bytes(['read-tree', '--no-recurse-submodules', revision.commit]);
  const input = joinRecords(pathsOf(layout.entriesIn(revision.tree)));
  await git.bytes(['checkout-index', '-z', '--stdin'], { input });
  await copyLocalWork(scratch);
}

/** A repository that reads the user's objects and has copies of the refs, so that no command in it can move one. */
export async function makeScratchRepository({ repo, revision, folder, layout }: Scratch): Promise<void> {
  const git = repo.git.with({ cwd: folder, config: PLAIN_INDEX });
  const gitDir = path.join(folder, '.git');
  await git.bytes(['init', '--quiet', '--template=', `--object-format=${hashAlgorithmOf(revision.commit)}`]);
  writeAtomically(path.join(gitDir, 'objects', 'info', 'alternates'), `${path.join(repo.commonDir, 'objects')}\n`);
  for (const name of ['shallow', 'info/exclude']) {
    const text = readText(path.join(repo.commonDir, name));
    if (text !== undefined) writeAtomically(path.join(gitDir, name), text);
  }
  const refs = ['refs/heads', 'refs/remotes', 'refs/tags'];
  const input = await repo.git.bytes(['for-each-ref', '--format=create %(refname) %(objectname)', ...refs]);
  await git.bytes(['update-ref', '--stdin'], { input });
  const branch = await repo.git.optional(['symbolic-ref', '--quiet', 'HEAD']);
  await git.bytes(branch ? ['symbolic-ref', 'HEAD', branch] : ['update-ref', '--no-deref', 'HEAD', revision.commit]);
  await git.bytes(['read-tree', '--no-recurse-submodules', revision.commit]);
  // A command such as lint-staged acts on what is staged.
  const staged = (await workToCopy(repo, revision)).filter(({ kind }) => kind === 'staged');
  const entries = staged.map(
    (item) => item.staged ?? { path: item.path, mode: '0', oid: '0'.repeat(revision.commit.length) },
  );
  await git.bytes(['update-index', '-z', '--index-info'], { input: indexInfo(entries) });
  const paths = new Set(revision.tree.paths());
  entries.forEach(({ path: file, mode }) => (mode === '0' ? paths.delete(file) : paths.add(file)));
  const absent = [...paths].filter((file) => !layout.holds(file));
  await markInIndex(git, '--skip-worktree', absent);
  await git.attempt(['update-index', '-q', '--refresh']);
  if (layout.mode === 'full') return;
  writeAtomically(patternsFile({ gitDir }), renderPatterns(layout, revision.tree));
  await editConfig(git, path.join(gitDir, 'config'), [
    configEdit.set('core.sparseCheckout', 'true'),
    configEdit.set('core.sparseCheckoutCone', String(layout.isPlainCone)),
  ]);
}
