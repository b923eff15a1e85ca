// A folder of hooks in the worktree is the team's: a file of ours there would show in `git status`, and hiding it
// would hide the user's own of that name. So Git is pointed at a folder of ours, whose scripts call the team's.
import * as path from 'node:path';
import { configEdit, editConfig, type ConfigEdit } from '../git/config';
import { registryPath } from '../git/maintenance';
import { editSharedConfig, sharedPath, type Repository } from '../git/repository';
import { exists, listFolder, readText, remove, removeEmptyFolders, writeAtomically } from '../support/disk';
import { addBlock, hasOurBlock, HOOK_NAMES, hookNamesFor, isForJob, LFS_HOOKS, removeBlock } from './blocks';

/** Hooks whose mere presence changes what Git does, or that fire all the time, are passed on only if the team has them. */
const ALWAYS_PASSED_ON = [
  ...['applypatch-msg', 'pre-applypatch', 'post-applypatch', 'pre-commit', 'pre-merge-commit', 'prepare-commit-msg'],
  ...['commit-msg', 'pre-rebase', 'pre-push', 'pre-auto-gc', 'sendemail-validate', ...HOOK_NAMES],
];

/** The team's folder is looked up on each call, so that a later change of `core.hooksPath` holds. */
const STUB = `#!/bin/sh
folder=$(git config --path --get-all core.hooksPath | grep -v '/monosparse/hooks$' | tail -n 1)
hook="\${folder:-$(git rev-parse --git-common-dir)/hooks}/\${0##*/}"
[ ! -x "$hook" ] || exec "$hook" "$@"
`;

export function dispatcherFolder(repo: Repository): string {
  return sharedPath(repo, 'hooks');
}

export function usesDispatcher(repo: Repository): boolean {
  return repo.hooksDir === dispatcherFolder(repo);
}

/** Where Git would look for hooks if it were not for us. */
export function teamHooksDir(repo: Repository): string {
  if (!usesDispatcher(repo)) return repo.hooksDir;
  const own = repo.config.all('core.hooksPath').findLast((folder) => !folder.endsWith('/monosparse/hooks'));
  return own === undefined ? path.join(repo.commonDir, 'hooks') : path.resolve(repo.root, own);
}

const INCLUDED = 'monosparse/hooks.config';

/** The include applies only to this git directory, so in a clone that was moved the team's hooks run as before. */
function editIncludes(repo: Repository, edit: (key: string, value: string) => ConfigEdit): Promise<void> {
  const here = registryPath(repo.commonDir).replace(/[*?[\\]/g, '\\$&');
  const edits = [here, `${here}/`].map((pattern) => edit(`includeIf.gitdir:${pattern}.path`, INCLUDED));
  return editSharedConfig(repo, edits);
}

/** Gives the hooks that now hold our block and did not before. */
export async function installDispatcher(repo: Repository): Promise<string[]> {
  const folder = dispatcherFolder(repo);
  const names = [
    ...ALWAYS_PASSED_ON.filter((hook) => !isForJob(repo) || !LFS_HOOKS.includes(hook)),
    ...listFolder(teamHooksDir(repo)).filter((name) => /^[a-z0-9]+(-[a-z0-9]+)+$/.test(name)),
  ];
  for (const file of names.map((name) => path.join(folder, name))) {
    if (!exists(file)) writeAtomically(file, STUB, 0o755);
  }
  const changed = hookNamesFor(repo)
    .map((hook) => path.join(folder, hook))
    .filter((file) => !usesDispatcher(repo) || !hasOurBlock(file));
  changed.filter((file) => !hasOurBlock(file)).forEach(addBlock);
  if (usesDispatcher(repo)) return changed;
  const setHooksPath = configEdit.set('core.hooksPath', registryPath(folder));
  await editConfig(repo.git, path.join(repo.commonDir, INCLUDED), [setHooksPath]);
  await editIncludes(repo, configEdit.set);
  return changed;
}

export async function removeDispatcher(repo: Repository): Promise<void> {
  if (!exists(dispatcherFolder(repo))) return;
  await editIncludes(repo, configEdit.drop);
  remove(path.join(repo.commonDir, INCLUDED));
  // What another tool or the user has put there stays.
  for (const file of listFolder(dispatcherFolder(repo)).map((name) => path.join(dispatcherFolder(repo), name))) {
    if (hasOurBlock(file)) removeBlock(file);
    if (readText(file) === STUB) remove(file);
  }
  removeEmptyFolders(repo.commonDir, 'monosparse/hooks');
}
