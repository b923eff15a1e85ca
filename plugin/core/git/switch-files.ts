// Moves the index and the files from one commit to another. `git checkout` does that in half the time of `read-tree`,
// because it passes over the folders that the index knows to be unchanged. It would also move HEAD, so it is given a
// git directory of its own, which is laid out like that of a linked worktree.
import * as fs from 'node:fs';
import * as path from 'node:path';
import type { ChildResult } from '../support/child';
import { readBytes, remove } from '../support/disk';
import { privatePath, type Repository } from './repository';
import type { Git } from './run';

/** In the temporary git directory, Git must read the same settings, and must find HEAD in a file. */
export function canSwitchFiles({ config, head }: Repository): boolean {
  const dependsOnPlace = ({ key, value }: { key: string; value: string }): boolean =>
    /^includeif\.(onbranch|gitdir.*[^/]\.path$)/.test(key) && !value.startsWith('monosparse/');
  return (
    head.commit !== undefined &&
    config.get('extensions.refStorage') !== 'reftable' &&
    !config.flag('core.fsmonitor') &&
    !config.settings.some(dependsOnPlace)
  );
}

/** `git` names the index, which must not be a split one. */
export async function switchFiles(repo: Repository, git: Git, to: string): Promise<ChildResult> {
  const gitDir = privatePath(repo, 'draft-git');
  remove(gitDir);
  fs.mkdirSync(path.join(gitDir, 'info'), { recursive: true });
  fs.writeFileSync(path.join(gitDir, 'HEAD'), `${repo.head.commit}\n`);
  fs.writeFileSync(path.join(gitDir, 'commondir'), repo.commonDir);
  for (const name of ['config.worktree', 'info/sparse-checkout']) {
    fs.writeFileSync(path.join(gitDir, name), readBytes(path.join(repo.gitDir, name)) ?? '');
  }
  return git
    .attempt(['checkout', '--quiet', '--progress', '--detach', '--no-recurse-submodules', to, '--'], {
      config: [`core.hooksPath=${gitDir}`, 'core.splitIndex=false'],
      env: { LC_ALL: 'C', GIT_DIR: gitDir, GIT_WORK_TREE: repo.root },
      relay: () => false,
    })
    .finally(() => remove(gitDir));
}
