import * as fs from 'node:fs';
import * as path from 'node:path';
import { GitConfig } from '../../core/git/config';
import { addToRegistry, dropFromRegistry, registeredRepositories, registryPath } from '../../core/git/maintenance';
import { reopen, type Repository } from '../../core/git/repository';
import { optInsOf, type TuningOptions } from '../../core/git/tuning';
import { badInput, contradiction, explain, failure } from '../../core/support/errors';
import { didYouMean, indentedList } from '../../core/support/text';
import { enter, gitFor, type CommonOptions, type Outcome } from '../../core/worktree/enter';
import { applyTunings, enableMaintenance, isScheduled, stopMaintenance } from './configure';
import { namedFolder, openEnlistment, type EnlistmentOptions } from './enlistment';

export interface RegisterOptions extends EnlistmentOptions, TuningOptions {
  /** The default is true, as in Scalar. False leaves the schedule as it is. */
  maintenance?: boolean;
}

export interface ReconfigureOptions extends EnlistmentOptions, TuningOptions {
  /** Every registered repository. */
  all?: boolean;
  /** The default is `keep`. */
  maintenance?: 'enable' | 'disable' | 'keep';
}

export interface ConfiguredRepository {
  root: string;
  /** The Git settings that were added. */
  settings: string[];
  /** Whether background maintenance is scheduled for it. */
  maintenance: boolean;
}

export interface ConfigureResult extends Outcome {
  repositories: ConfiguredRepository[];
}

export interface RegistryResult extends Outcome {
  /** Worktrees, as absolute paths. */
  repositories: string[];
}

/** Scalar's task names, and Git's for them. */
const TASKS = {
  'commit-graph': 'commit-graph',
  fetch: 'prefetch',
  'loose-objects': 'loose-objects',
  'pack-files': 'incremental-repack',
} as const;
const TASK_NAMES: readonly string[] = ['all', 'config', ...Object.keys(TASKS)];

async function configure(opened: Repository, options: ReconfigureOptions): Promise<ConfigureResult> {
  const warnings: string[] = [];
  optInsOf(options);
  if (options.maintenance === 'enable') await enableMaintenance({ repo: opened, warnings });
  if (options.maintenance === 'disable') await stopMaintenance(opened);
  const repo = await reopen(opened);
  const settings = await applyTunings(repo, options);
  return { repositories: [{ root: repo.root, settings, maintenance: await isScheduled(repo) }], warnings };
}

export async function registerRepository(options: RegisterOptions = {}): Promise<ConfigureResult> {
  const { repo } = await openEnlistment(options);
  // This checks `--opt-in` before anything is changed.
  optInsOf(options);
  await addToRegistry(repo);
  return configure(repo, { ...options, maintenance: options.maintenance === false ? 'keep' : 'enable' });
}

export async function unregisterRepository(options: EnlistmentOptions = {}): Promise<RegistryResult> {
  const named = namedFolder(options);
  const git = gitFor({ ...options, cwd: path.parse(named).root });
  const listed = await registeredRepositories(git);
  const gone = [named, path.join(named, 'src')].filter(
    (folder) => listed.includes(registryPath(folder)) && isGone(folder),
  );
  for (const folder of gone) await dropFromRegistry(git, folder);
  if (gone.length > 0) return { repositories: gone, warnings: [] };
  if (!fs.existsSync(named)) return { repositories: [], warnings: [`${named} was not registered.`] };
  const { repo } = await openEnlistment(options);
  await stopMaintenance(repo);
  await dropFromRegistry(git, repo.root);
  return { repositories: [repo.root], warnings: [] };
}

function isGone(folder: string): boolean {
  return !fs.existsSync(path.join(folder, '.git'));
}

/** Also drops the entries whose folder is gone. */
export async function listRepositories(options: CommonOptions = {}): Promise<RegistryResult> {
  const git = gitFor(options);
  const listed = await registeredRepositories(git);
  const global = (await GitConfig.read(git)).all('scalar.repo', 'global');
  const gone = listed.filter((folder) => !fs.existsSync(folder) && global.includes(folder));
  for (const folder of gone) await dropFromRegistry(git, folder);
  return {
    repositories: listed.filter((folder) => !gone.includes(folder)),
    warnings: gone.map((folder) => `${folder} is gone, and was dropped from the registry.`),
  };
}

export async function reconfigureRepositories(options: ReconfigureOptions = {}): Promise<ConfigureResult> {
  if (options.all && options.path !== undefined) throw contradiction('--all and a path');
  if (!options.all) return configure((await openEnlistment(options)).repo, options);
  const { repositories: folders, warnings } = await listRepositories(options);
  const repositories: ConfiguredRepository[] = [];
  const failures: string[] = [];
  for (const cwd of folders) {
    try {
      if (isGone(cwd)) {
        throw failure('It is not a Git repository any more.', 'Run "monosparse repo unregister" for it.');
      }
      const result = await configure((await enter(gitFor({ ...options, cwd }))).repo, options);
      repositories.push(...result.repositories);
      warnings.push(...result.warnings);
    } catch (error) {
      failures.push(`${cwd}: ${explain(error)}`);
    }
  }
  if (failures.length === 0) return { repositories, warnings };
  throw failure(`These could not be reconfigured:\n${indentedList(failures)}`, 'The others were.');
}

/** Runs one of Scalar's maintenance tasks now, or `all` of them. */
export async function runMaintenance(
  task: string,
  options: EnlistmentOptions = {},
): Promise<Outcome & { tasks: string[] }> {
  if (!TASK_NAMES.includes(task)) {
    throw badInput(
      `There is no task "${task}".`,
      `${didYouMean(task, TASK_NAMES)}The tasks are ${TASK_NAMES.join(', ')}.`,
    );
  }
  const { repo } = await openEnlistment(options);
  const chosen = (name: string): boolean => task === 'all' || task === name;
  if (chosen('config')) await applyTunings(repo, {});
  for (const [name, gitTask] of Object.entries(TASKS).filter(([candidate]) => chosen(candidate))) {
    repo.git.step(`Running ${name}`);
    await repo.git.bytes(['maintenance', 'run', `--task=${gitTask}`]);
  }
  return { tasks: TASK_NAMES.filter((name) => name !== 'all' && chosen(name)), warnings: [] };
}
