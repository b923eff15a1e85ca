// A partial clone cannot be made whole without a token and a download. A stub takes its place: an ordinary repository
// whose one commit holds the files on disk. So artifacts stay, and the next checkout knows which files to replace.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { configEdit } from '../../core/git/config';
import { withIndexOf } from '../../core/git/objects';
import { editSharedConfig, type Repository } from '../../core/git/repository';
import { stagedEntry } from '../../core/git/status';
import { isSubmodulePopulated } from '../../core/git/submodules';
import { SUBMODULE_MODE, type TreeEntry } from '../../core/model/tree';
import { remove, rename, writeAtomically } from '../../core/support/disk';
import { removeGuard } from '../guard';
import { jobRemote, parentlessCommit } from './commits';

const MESSAGE = 'The files that "monosparse ci --cleanup" left';

async function presentEntries({ git }: Repository): Promise<TreeEntry[]> {
  const records = await git.records(['ls-files', '-z', '--stage', '-t', '--sparse']);
  // Each record starts with a letter and a space, and S marks an absent file.
  return records.flatMap((record) => (record.startsWith('S ') ? [] : stagedEntry(record.slice(2))));
}

/** Drops the clone's history, refs and settings. It needs no network. */
export async function replaceByStub(repo: Repository): Promise<void> {
  const entries = await presentEntries(repo);
  const files = entries.filter(({ mode }) => mode !== SUBMODULE_MODE);
  const tree = await withIndexOf(repo, files, (git) => git.text(['write-tree']));
  const commit = await parentlessCommit(repo, tree, MESSAGE);
  const scratch = fs.mkdtempSync(path.join(repo.root, '.monosparse-'));
  try {
    const stub = repo.git.with({ cwd: scratch });
    await stub.bytes(['init', '--quiet', `--object-format=${repo.config.get('extensions.objectFormat') ?? 'sha1'}`]);
    const pack = path.join(scratch, '.git', 'objects', 'pack', 'pack');
    await repo.git.bytes(['pack-objects', '--quiet', '--revs', '--window=0', pack], { input: `${commit}\n` });
    await stub.bytes(['update-ref', '--no-deref', 'HEAD', commit]);
    await stub.bytes(['read-tree', commit]);
    const remote = jobRemote(repo);
    const url = repo.config.get(`remote.${remote}.url`);
    if (url !== undefined) await stub.bytes(['remote', 'add', '--', remote, url]);
    removeGuard(repo);
    // Submodules are removed, since their git directories go with the clone's.
    for (const { mode, path: folder } of entries) {
      if (mode === SUBMODULE_MODE && isSubmodulePopulated(repo, folder)) remove(path.join(repo.root, folder));
    }
    rename(repo.gitDir, path.join(scratch, 'old'));
    rename(path.join(scratch, '.git'), repo.gitDir);
  } finally {
    remove(scratch);
  }
  // Without a refresh, a checkout that does not force would take each file for an edit.
  await repo.git.attempt(['update-index', '-q', '--refresh']);
}

export async function isStub({ git, head }: Repository): Promise<boolean> {
  if (head.commit === undefined || head.branch !== undefined) return false;
  return (await git.text(['cat-file', 'commit', head.commit])).endsWith(`\n\n${MESSAGE}`);
}

/** Makes a stub shallow and treeless, as a new clone is. Its first fetch would otherwise take everything. */
export async function narrowStub(repo: Repository): Promise<void> {
  const remote = jobRemote(repo);
  writeAtomically(path.join(repo.commonDir, 'shallow'), `${repo.head.commit}\n`);
  await editSharedConfig(repo, [
    configEdit.set('core.repositoryFormatVersion', '1'),
    configEdit.set(`remote.${remote}.promisor`, 'true'),
    configEdit.set(`remote.${remote}.partialCloneFilter`, 'tree:0'),
    configEdit.set(`remote.${remote}.tagOpt`, '--no-tags'),
  ]);
}
