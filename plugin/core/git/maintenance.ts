// Scalar's registry and Git's background maintenance. Both live in the user's global config.
import * as fs from 'node:fs';
import { homedir } from 'node:os';
import * as path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { runChild, type ChildResult } from '../support/child';
import { configEdit, GitConfig, NO_SUCH_KEY } from './config';
import type { Repository } from './repository';
import { gitFailure, IN_ENGLISH, type Git } from './run';

const REGISTRY = 'scalar.repo';
const MAINTAINED = 'maintenance.repo';
const LOCK_PATIENCE_MS = 5_000;

/** Retries while the global config is locked, since two clones at once both write it. */
async function retryOnConfigLock(git: Git, args: readonly string[]): Promise<ChildResult> {
  for (const deadline = Date.now() + LOCK_PATIENCE_MS; ; await sleep(100)) {
    const result = await git.attempt(args, IN_ENGLISH);
    if (!result.stderr.includes('could not lock config file') || Date.now() > deadline) return result;
  }
}

export async function editGlobal(git: Git, edit: readonly string[]): Promise<void> {
  const args = ['config', '--global', ...edit];
  const result = await retryOnConfigLock(git, args);
  if (result.exitCode !== 0 && result.exitCode !== NO_SUCH_KEY) throw gitFailure(args, result);
}

/** A folder as Git and Scalar spell it in their config. */
export function registryPath(folder: string): string {
  return folder.split(path.sep).join('/');
}

export async function registeredRepositories(git: Git): Promise<string[]> {
  return [...new Set((await GitConfig.read(git)).all(REGISTRY))];
}

export function isRegistered({ config, root }: Repository): boolean {
  return config.all(REGISTRY).includes(registryPath(root));
}

export async function addToRegistry(repo: Repository): Promise<void> {
  if (!isRegistered(repo)) await editGlobal(repo.git, configEdit.add(REGISTRY, registryPath(repo.root)));
}

/** Works for a folder that is gone, too. */
export async function dropFromMaintenance(git: Git, folder: string): Promise<void> {
  if ((await GitConfig.read(git)).all(MAINTAINED).includes(registryPath(folder))) {
    await editGlobal(git, configEdit.drop(MAINTAINED, registryPath(folder)));
  }
}

export async function dropFromRegistry(git: Git, folder: string): Promise<void> {
  await editGlobal(git, configEdit.drop(REGISTRY, registryPath(folder)));
  await dropFromMaintenance(git, folder);
}

export function isMaintained({ config, root }: Repository): boolean {
  return config.all(MAINTAINED).includes(registryPath(root));
}

/** Gives Git's message if no schedule could be set up. */
export async function startMaintenance(repo: Repository): Promise<string | undefined> {
  const { exitCode, stderr } = await retryOnConfigLock(repo.git, ['maintenance', 'start']);
  return exitCode === 0 ? undefined : stderr.trim();
}

/** Whether the system's scheduler has Git's job. Honours the variable by which Git lets tests stand in for one. */
export async function hasSchedule(git: Git): Promise<boolean> {
  const says = async ([program = '', ...args]: string[], text: string): Promise<boolean> => {
    const result = await runChild(program, args, git.context).catch(() => undefined);
    return result?.exitCode === 0 && result.stdout.includes(text);
  };
  const inCrontab = (command: string): Promise<boolean> =>
    says([...command.trim().split(/\s+/), '-l'], 'GIT MAINTENANCE SCHEDULE');
  const standIn = process.env.GIT_TEST_MAINT_SCHEDULER;
  if (standIn !== undefined) return /crontab:/.test(standIn) && inCrontab(/crontab:([^,]*)/.exec(standIn)?.[1] ?? '');
  if (process.platform === 'win32') return says(['schtasks', '/query', '/tn', 'Git Maintenance (hourly)'], '');
  const configHome = process.env.XDG_CONFIG_HOME ?? path.join(homedir(), '.config');
  const timer = path.join(configHome, 'systemd/user/timers.target.wants/git-maintenance@hourly.timer');
  const agent = path.join(homedir(), 'Library/LaunchAgents/org.git-scm.git.hourly.plist');
  return fs.existsSync(timer) || fs.existsSync(agent) || inCrontab('crontab');
}
