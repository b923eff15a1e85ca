// The Git settings for a large repository. docs/upkeep.md repeats this table, and a test holds the two together.
import { availableParallelism } from 'node:os';
import { badInput } from '../support/errors';
import { didYouMean } from '../support/text';
import type { GitConfig } from './config';
import { IN_ENGLISH, type Git } from './run';
import { isAtLeast, MINIMUM_GIT, type GitBuild } from './version';

/** Settings that break other tools or change file contents. Each is applied only when asked for by this name. */
const OPT_INS = ['index-v4', 'skip-hash', 'line-endings'] as const;
export type OptIn = (typeof OPT_INS)[number];

export interface TuningOptions {
  /** Leave Git's settings as they are. */
  skipGitConfig?: boolean;
  /** Settings that break other tools or change file contents: `index-v4`, `skip-hash`, `line-endings`. */
  optIn?: readonly string[];
}

export function optInsOf({ optIn = [] }: TuningOptions): OptIn[] {
  return optIn.map((name) => {
    const known = OPT_INS.find((candidate) => candidate === name);
    if (known) return known;
    throw badInput(
      `--opt-in ${name}: there is no such setting.`,
      `${didYouMean(name, OPT_INS)}Use one of ${OPT_INS.join(', ')}.`,
    );
  });
}

export interface Tuning {
  key: string;
  value: string;
  reason: string;
  /** The first Git that knows it, where that is later than our minimum. */
  since?: string;
  platform?: 'windows' | 'not windows';
  /** The fewest processor cores that it helps on. */
  cores?: number;
  /** Without this, the setting is not applied. */
  needs?: OptIn | 'maintenance' | 'fsmonitor';
}

// prettier-ignore
export const TUNINGS: readonly Tuning[] = [
  { key: 'checkout.workers', value: '0', cores: 4, reason: 'writes files in parallel, which on two cores is slower' },
  { key: 'commitGraph.changedPaths', value: 'true', since: '2.52', reason: 'speeds up the log of one path' },
  { key: 'commitGraph.generationVersion', value: '1', reason: 'keeps the commit graph readable by older tools' },
  { key: 'core.logAllRefUpdates', value: 'true', reason: 'keeps a reflog to recover from' },
  { key: 'core.longpaths', value: 'true', platform: 'windows', reason: 'allows paths of over 260 characters' },
  { key: 'core.untrackedCache', value: 'true', platform: 'not windows', reason: 'lets status skip unchanged folders' },
  { key: 'credential.https://dev.azure.com.useHttpPath', value: 'true', reason: 'Azure DevOps needs the path to pick a credential' },
  { key: 'feature.experimental', value: 'false', reason: 'keeps untried defaults away' },
  { key: 'feature.manyFiles', value: 'false', reason: 'it would imply index.skipHash' },
  { key: 'http.sslBackend', value: 'schannel', platform: 'windows', reason: 'uses the certificates of Windows' },
  { key: 'index.threads', value: 'true', reason: 'reads the index on every core' },
  { key: 'log.excludeDecoration', value: 'refs/prefetch/*', reason: 'hides the refs of background fetches' },
  { key: 'merge.renames', value: 'true', reason: 'follows renames even where diffs do not' },
  { key: 'merge.stat', value: 'false', reason: 'a diffstat would fetch every changed blob' },
  { key: 'pack.useBitmaps', value: 'false', reason: 'bitmaps slow down a small push' },
  { key: 'pack.usePathWalk', value: 'true', since: '2.51', reason: 'makes smaller packs' },
  { key: 'pack.writeReverseIndex', value: 'true', reason: 'saves sorting a pack on each use' },
  { key: 'core.fsmonitor', value: 'true', needs: 'fsmonitor', reason: 'lets status skip unchanged files' },
  { key: 'fetch.unpackLimit', value: '1', needs: 'maintenance', reason: 'keeps fetches packed, for maintenance to merge' },
  { key: 'fetch.writeCommitGraph', value: 'false', needs: 'maintenance', reason: 'maintenance writes it' },
  { key: 'gc.auto', value: '0', needs: 'maintenance', reason: 'maintenance repacks, so no command has to wait for it' },
  { key: 'gui.GCWarning', value: 'false', needs: 'maintenance', reason: 'maintenance repacks' },
  { key: 'receive.autoGC', value: 'false', needs: 'maintenance', reason: 'maintenance repacks' },
  { key: 'index.version', value: '4', needs: 'index-v4', reason: 'a smaller index, which some versions of JGit reject' },
  { key: 'index.skipHash', value: 'true', since: '2.40', needs: 'skip-hash', reason: 'faster index writes, which libgit2 before 1.8 rejects' },
  { key: 'am.keepCR', value: 'true', needs: 'line-endings', reason: 'keeps carriage returns in patches' },
  { key: 'core.autoCRLF', value: 'false', needs: 'line-endings', reason: 'never converts line endings' },
  { key: 'core.safeCRLF', value: 'false', needs: 'line-endings', reason: 'never checks line endings' },
];

/** The tunings that fit this Git and platform, whose needs are `met`, and that the user has not set at any level. */
export function unsetTunings(
  { version }: GitBuild,
  config: GitConfig,
  met: readonly NonNullable<Tuning['needs']>[],
): Tuning[] {
  const platform = process.platform === 'win32' ? 'windows' : 'not windows';
  return TUNINGS.filter(
    (tuning) =>
      config.get(tuning.key) === undefined &&
      isAtLeast(version, tuning.since ?? MINIMUM_GIT) &&
      (tuning.platform ?? platform) === platform &&
      (tuning.cores ?? 1) <= availableParallelism() &&
      (tuning.needs === undefined || met.includes(tuning.needs)),
  );
}

/** Git answers 1 for "not watching yet", and dies where the platform or the file system cannot be watched. */
export async function supportsFsmonitor(git: Git, build: GitBuild): Promise<boolean> {
  if (!build.hasFsmonitor) return false;
  const { exitCode, stdout, stderr } = await git.attempt(['fsmonitor--daemon', 'status'], IN_ENGLISH);
  return exitCode === 0 || (exitCode === 1 && `${stdout.toString()}${stderr}`.includes('is not watching'));
}
