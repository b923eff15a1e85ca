// Tuned settings and background maintenance for one repository.
import { configEdit } from '../../core/git/config';
import { dropFromMaintenance, hasSchedule, isMaintained, startMaintenance } from '../../core/git/maintenance';
import { MIGRATED_SETTING } from '../../core/git/own-settings';
import { editSharedConfig, reopen, type Repository } from '../../core/git/repository';
import type { Session } from '../../core/git/session';
import {
  optInsOf,
  supportsFsmonitor,
  TUNINGS,
  unsetTunings,
  type Tuning,
  type TuningOptions,
} from '../../core/git/tuning';
import { gitBuild } from '../../core/git/version';

/** Lists the keys that were set for the sake of maintenance, so that they go when it does. */
const FOR_MAINTENANCE = 'monosparse.forMaintenance';
/** `git maintenance start` sets this, and nothing of Git's takes it back. */
const AUTO_MAINTENANCE = { key: 'maintenance.auto', value: 'false' };

export async function isScheduled(repo: Repository): Promise<boolean> {
  return isMaintained(repo) && hasSchedule(repo.git);
}

export async function missingTunings(repo: Repository, options: TuningOptions = {}): Promise<Tuning[]> {
  const build = await gitBuild(repo.git);
  const fsmonitor = (await supportsFsmonitor(repo.git, build)) ? (['fsmonitor'] as const) : [];
  const maintenance = (await isScheduled(repo)) ? (['maintenance'] as const) : [];
  return unsetTunings(build, repo.config, [...optInsOf(options), ...fsmonitor, ...maintenance]);
}

/** Gives the keys that it set. */
export async function applyTunings(repo: Repository, options: TuningOptions): Promise<string[]> {
  const tunings = options.skipGitConfig ? [] : await missingTunings(repo, options);
  const edits = tunings.flatMap(({ key, value, needs }) => [
    configEdit.set(key, value),
    ...(needs === 'maintenance' ? [configEdit.add(FOR_MAINTENANCE, key)] : []),
  ]);
  if (edits.length > 0) await editSharedConfig(repo, [...edits, configEdit.set(MIGRATED_SETTING, 'true')]);
  return tunings.map(({ key }) => key);
}

/** Also turns automatic gc back on. A setting that the user has changed since stays. */
export async function stopMaintenance(repo: Repository): Promise<void> {
  await dropFromMaintenance(repo.git, repo.root);
  const ours = [...TUNINGS, AUTO_MAINTENANCE].filter(({ key }) => repo.config.all(FOR_MAINTENANCE).includes(key));
  if (ours.length === 0) return;
  await editSharedConfig(repo, [
    ...ours.map(({ key, value }) => configEdit.drop(key, value)),
    configEdit.unset(FOR_MAINTENANCE),
  ]);
}

/** Where the machine has no scheduler, this only warns. */
export async function enableMaintenance({ repo, warnings }: Session): Promise<void> {
  if (repo.config.get(AUTO_MAINTENANCE.key, 'local') === undefined) {
    await editSharedConfig(repo, [configEdit.add(FOR_MAINTENANCE, AUTO_MAINTENANCE.key)]);
  }
  const complaint = await startMaintenance(repo);
  if (complaint === undefined && (await hasSchedule(repo.git))) return;
  await stopMaintenance(await reopen(repo));
  warnings.push(
    `Background maintenance could not be scheduled, so automatic gc stays on. Install cron, then run "monosparse repo register".${complaint ? `\n${complaint}` : ''}`,
  );
}
