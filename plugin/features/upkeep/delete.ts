import * as fs from 'node:fs';
import { homedir } from 'node:os';
import * as path from 'node:path';
import { guardFiles, guardHome } from '../../core/git/guard-home';
import { dropFromRegistry, isRegistered } from '../../core/git/maintenance';
import { ENLISTMENT_SETTING } from '../../core/git/own-settings';
import { isPopulated, type Repository } from '../../core/git/repository';
import type { Git } from '../../core/git/run';
import { withOneSignIn } from '../../core/git/sign-in';
import { ignoredPaths } from '../../core/git/status';
import { unsavedWork } from '../../core/git/submodules';
import { unfinishedOperation } from '../../core/git/unfinished';
import { unpushedInGitDir } from '../../core/git/unpushed';
import { linkedWorktrees } from '../../core/git/worktrees';
import { dropEndedSnapshots } from '../../core/rescue/displaced';
import { exists, listFolder, pathInside, repositoriesUnder } from '../../core/support/disk';
import { badInput, refusal } from '../../core/support/errors';
import { STOP_FOLDER } from '../../core/support/stop-folder';
import { indentedList } from '../../core/support/text';
import type { Outcome } from '../../core/worktree/enter';
import { namedFolder, openEnlistment, type Enlistment, type EnlistmentOptions } from './enlistment';

export interface DeleteOptions extends EnlistmentOptions {
  path: string;
  /** Delete even what exists nowhere else. */
  force?: boolean;
  dryRun?: boolean;
}

export interface DeleteResult extends Outcome {
  folder: string;
  /** Ignored files, and what lay beside `src`, relative to the folder. */
  ignored: string[];
  deleted: boolean;
}

function checkIsEnlistment({ repo, folder }: Enlistment, options: DeleteOptions): void {
  const named = namedFolder(options);
  const isKnown = isRegistered(repo) || repo.config.get(ENLISTMENT_SETTING, 'local') !== undefined;
  const isWhole =
    [folder, repo.root].includes(named) &&
    pathInside(repo.root, repo.gitDir) !== undefined &&
    repo.gitDir === repo.commonDir;
  if (!isKnown || !isWhole || pathInside(folder, homedir()) !== undefined) {
    throw badInput(
      `${named} is not an enlistment, so it is not deleted.`,
      '"monosparse repo list" shows the enlistments. Name the top folder of one.',
    );
  }
  if (pathInside(folder, process.cwd()) !== undefined) {
    throw badInput(`The current folder is inside ${folder}.`, 'Run this from outside it.');
  }
}

async function unsavedIn(opened: Repository, git: Git): Promise<string[]> {
  // Git's caches are off, so that what is about to be deleted is looked for on the disk itself.
  const config = ['core.untrackedCache=false', 'core.fsmonitor=false'];
  const repo = { ...opened, git: git.with({ cwd: opened.root, config }) };
  dropEndedSnapshots(repo);
  const operation = await unfinishedOperation(repo);
  return [
    ...(await unsavedWork(repo)),
    ...(await unpushedInGitDir(repo)),
    ...(operation ? [`an unfinished ${operation}`] : []),
    ...linkedWorktrees(repo)
      .filter(({ root }) => exists(root))
      .map(({ root }) => `the linked worktree ${root}`),
  ];
}

export async function deleteRepository(options: DeleteOptions): Promise<DeleteResult> {
  const enlistment = await openEnlistment(options);
  const { repo, folder } = enlistment;
  checkIsEnlistment(enlistment, options);
  const beside = folder === repo.root ? [] : listFolder(folder).filter((name) => name !== 'src');
  const ofGuard = new Set(guardFiles(guardHome(repo)));
  const ignored = [
    ...beside,
    ...(isPopulated(repo) ? await ignoredPaths(repo.git) : [])
      .filter((file) => !ofGuard.has(file) && !file.includes(STOP_FOLDER))
      .map((file) => (folder === repo.root ? file : `src/${file}`)),
  ];
  const otherClones = ignored
    .flatMap((name) => repositoriesUnder(path.resolve(folder, name)))
    .map((found) => `the repository ${pathInside(folder, found)}`);
  const losses = options.force
    ? []
    : [...(await withOneSignIn(repo.git, (git) => unsavedIn(repo, git))), ...otherClones];
  if (losses.length > 0) {
    const also = ignored.length > 0 ? `\nThese ignored files would go too:\n${indentedList(ignored)}` : '';
    throw refusal(
      `${folder} holds work that exists nowhere else:\n${indentedList(losses)}${also}`,
      'Nothing was deleted. Push or move it, or pass --force.',
    );
  }
  if (!options.dryRun) {
    // A watcher would hold the folder open on Windows.
    if (repo.config.flag('core.fsmonitor')) await repo.git.attempt(['fsmonitor--daemon', 'stop']);
    await dropFromRegistry(repo.git, repo.root);
    fs.rmSync(folder, { recursive: true, maxRetries: 3 });
  }
  return { folder, ignored, deleted: !options.dryRun, warnings: [] };
}
