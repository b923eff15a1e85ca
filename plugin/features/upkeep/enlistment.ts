// An enlistment, as Scalar has it: a worktree, or a folder whose `src` is one.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { ENLISTMENT_SETTING } from '../../core/git/own-settings';
import type { Repository } from '../../core/git/repository';
import { enter, gitFor, type CommonOptions } from '../../core/worktree/enter';

export interface EnlistmentOptions extends CommonOptions {
  /** The enlistment, its `src`, or a folder inside. The default is `cwd`. */
  path?: string;
}

export interface Enlistment {
  repo: Repository;
  /** The worktree, or the folder around it. */
  folder: string;
}

export function namedFolder(options: EnlistmentOptions): string {
  const folder = path.resolve(options.cwd ?? '.', options.path ?? '.');
  return fs.existsSync(folder) ? fs.realpathSync.native(folder) : folder;
}

export async function openEnlistment(options: EnlistmentOptions): Promise<Enlistment> {
  const named = namedFolder(options);
  const src = path.join(named, 'src');
  const holdsSrc = fs.existsSync(path.join(src, '.git')) && !fs.existsSync(path.join(named, '.git'));
  const { repo } = await enter(gitFor({ ...options, cwd: holdsSrc ? src : named }));
  // A worktree that merely happens to be called "src" does not own the folder around it.
  const made = repo.config.get(ENLISTMENT_SETTING, 'local');
  const ownsParent = made === undefined ? holdsSrc : made === 'src' && path.basename(repo.root) === 'src';
  return { repo, folder: ownsParent ? path.dirname(repo.root) : repo.root };
}
