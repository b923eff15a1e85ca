// Takes out of a clone what release 0.1.0 left there that can lose work or break plain Git. It runs once.
import * as path from 'node:path';
import { configEdit, type ConfigEdit } from '../git/config';
import { FILTERING_UPLOAD_PACK } from '../git/local-server';
import { CI_SETTING, ENLISTMENT_SETTING } from '../git/own-settings';
import { branchOfRefspec, followedKey, isShallow, prefixRefspecOf, refspecOf, remoteNames } from '../git/remotes';
import { editSharedConfig, privatePath, sharedPath, type Repository } from '../git/repository';
import { LITERAL } from '../git/run';
import { otherWorktrees } from '../git/worktrees';
import { hasOurBlock, removeBlock } from '../hooks/blocks';
import { addHooks } from '../hooks/install';
import { hasLauncher } from '../hooks/launcher';
import { exists, readBytes, writeAtomically } from '../support/disk';
import { replaceUsersFile } from '../support/links';
import { inlineList } from '../support/text';

const HARMFUL = {
  'fetch.showForcedUpdates': 'let "git fetch" drop commits',
  'advice.fetchShowForcedUpdates': 'hid the warning of that',
  'status.aheadBehind': 'hid the counts in "git status"',
};
const EXCLUDED_HOOK = /\n# monosparse hook\n\/(.*)\n/g;

interface Repair {
  edits: ConfigEdit[];
  said: string;
}

function harmfulSettings({ config }: Repository): Repair[] {
  // Scalar writes these too, but not the reverse index.
  const isOurs = config.get(ENLISTMENT_SETTING, 'local') ?? config.get('pack.writeReverseIndex', 'local');
  return Object.entries(HARMFUL)
    .filter(([key]) => isOurs && config.get(key, 'local') === 'false')
    .map(([key, harm]) => ({ edits: [configEdit.drop(key, 'false')], said: `removed ${key}=false, which ${harm}` }));
}

function exactRefspecs(repo: Repository, remote: string): Repair[] {
  const { config } = repo;
  const key = `remote.${remote}.fetch`;
  const refspecs = config.all(key, 'local');
  const isOurClone = config.get(ENLISTMENT_SETTING, 'local') !== undefined && remote === remoteNames(repo)[0];
  // In a clone that Git made, the first is Git's own.
  const exact = refspecs.slice(isOurClone ? 0 : 1).flatMap((refspec) => {
    const branch = branchOfRefspec(remote, refspec);
    return branch === undefined || refspec.includes('*') ? [] : { refspec, branch };
  });
  const drops = exact.map(({ refspec }) => configEdit.drop(key, refspec));
  const all = refspecOf({ remote, branch: '*' });
  if (!isOurClone) {
    const edits = [...drops, ...exact.map(({ branch }) => configEdit.add(key, prefixRefspecOf({ remote, branch })))];
    const isOurs = exact.length > 0 && exists(privatePath(repo, 'state.json'));
    return isOurs
      ? [{ edits, said: `changed the refspecs of ${remote}, so that a deleted branch does not stop "git pull"` }]
      : [];
  }
  if (exact.length === 0 && refspecs.some((refspec) => refspec.includes('*'))) return [];
  const staysSingle = (isShallow(repo) || config.flag(CI_SETTING)) && !refspecs.includes(all);
  const followed = staysSingle ? exact.map(({ branch }) => configEdit.add(followedKey(remote), branch)) : [];
  const edits = [...drops, ...(refspecs.includes(all) ? [] : [configEdit.add(key, all)]), ...followed];
  return [{ edits, said: `made Git follow every branch of ${remote}, so that "git push -u" and "git pull" work` }];
}

function storedUploadPack({ config }: Repository, remote: string): Repair[] {
  const key = `remote.${remote}.uploadpack`;
  if (config.get(key, 'local') !== FILTERING_UPLOAD_PACK) return [];
  return [{ edits: [configEdit.unset(key)], said: `removed ${key}, which no host would run` }];
}

/** Release 0.1.0 hid its hook files in info/exclude, and so also any that the user wrote there. This undoes that. */
async function revealHooks(repo: Repository): Promise<string[]> {
  const excludeFile = path.join(repo.commonDir, 'info', 'exclude');
  const text = readBytes(excludeFile)?.toString('latin1') ?? '';
  const hidden = Array.from(text.matchAll(EXCLUDED_HOOK), ([, line = '']) =>
    Buffer.from(line.replace(/\\(.)/g, '$1'), 'latin1').toString(),
  );
  if (hidden.length === 0) return [];
  for (const root of [repo.root, ...(await otherWorktrees(repo)).map((worktree) => worktree.root)].filter(exists)) {
    const tracked = await repo.git.with({ cwd: root }).records(['ls-files', '-z', '--', ...hidden], LITERAL);
    const files = hidden.filter((file) => !tracked.includes(file)).map((file) => path.join(root, file));
    files.filter(hasOurBlock).forEach(removeBlock);
  }
  replaceUsersFile(excludeFile, Buffer.from(text.replace(EXCLUDED_HOOK, ''), 'latin1'));
  if (hasLauncher(repo)) await addHooks(repo, false);
  return [`stopped hiding ${inlineList(hidden)} from "git status", and moved our hooks out of there`];
}

/** Gives what it did, in words. */
export async function migrateClone(repo: Repository): Promise<string[]> {
  const repairs = [
    ...harmfulSettings(repo),
    ...remoteNames(repo).flatMap((remote) => [...exactRefspecs(repo, remote), ...storedUploadPack(repo, remote)]),
  ];
  const revealed = await revealHooks(repo);
  const edits = repairs.flatMap((repair) => repair.edits);
  if (edits.length > 0) await editSharedConfig(repo, edits);
  // The mark comes last, so that an interrupted migration is repeated.
  writeAtomically(sharedPath(repo, 'migrated'), '');
  return [...repairs.map(({ said }) => said), ...revealed];
}
