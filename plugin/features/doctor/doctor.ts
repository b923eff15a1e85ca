import { serverFilters } from '../../core/git/clone';
import { guardHome } from '../../core/git/guard-home';
import { isMaintained, isRegistered } from '../../core/git/maintenance';
import { promisorRemotes } from '../../core/git/objects';
import { CI_SETTING } from '../../core/git/own-settings';
import { withoutTools } from '../../core/git/session';
import { SPARSE_INDEX, wantsSparseIndex } from '../../core/git/sparse';
import { gitBuild, isAtLeast, MINIMUM_GIT } from '../../core/git/version';
import { missingHooks, silentTeamHooks } from '../../core/hooks/install';
import { hasMonitor } from '../../core/hooks/monitor';
import { allowsHooks, willLoseHooks } from '../../core/hooks/setup';
import { exists } from '../../core/support/disk';
import { explain, MonosparseError } from '../../core/support/errors';
import { count, inlineList } from '../../core/support/text';
import { openWorkspace } from '../../core/workspace/open-workspace';
import type { Diagnosis, Workspace } from '../../core/workspace/tool';
import { enterSettled, gitFor, type CommonOptions, type Outcome } from '../../core/worktree/enter';
import { readSelection } from '../../core/worktree/state';
import { sync } from '../checkout';
import { installHooks } from '../follow-git';
import { currentGuard, hasLostFiles, mendGuard, readGuard, teamGuardFile } from '../guard';
import { checkGraph, checkNxSetUp, updateGraph } from '../init';
import { lfsPointers, statusOf } from '../query';
import { isScheduled, missingTunings, reconfigureRepositories } from '../upkeep';

export interface Finding {
  check: string;
  /** Advice does not fail the command. */
  severity: 'problem' | 'advice';
  message: string;
  cure: string;
  fixed: boolean;
}

export interface DoctorResult extends Outcome {
  /** Whether no problem remains. */
  ok: boolean;
  /** The names of all checks that ran. */
  checks: string[];
  findings: Finding[];
  /** A line for each guard that stops the tasks or scripts of absent projects here. */
  guards: string[];
}

type Curable = Diagnosis & { fix?: () => Promise<unknown> };
type Check = (workspace: Workspace, options: CommonOptions) => Promise<Curable | undefined> | Curable | undefined;

const CHECKS: Record<string, Check> = {
  async git({ repo }) {
    const { version } = await gitBuild(repo.git);
    return isAtLeast(version, MINIMUM_GIT)
      ? undefined
      : { message: `Git ${version} is older than ${MINIMUM_GIT}.`, cure: 'Upgrade Git.' };
  },
  async selection({ repo }, options) {
    const { problem, inSync, drift, sparse, selection } = await statusOf({ repo, warnings: [] });
    if (sparse && !selection) {
      return {
        message: 'The checkout is sparse, but no selection is recorded.',
        cure: 'monosparse checkout --profile NAME',
      };
    }
    if (problem) {
      return {
        message: `The selection cannot be planned: ${problem}`,
        cure: 'Mend that, or choose another with "monosparse checkout --profile NAME".',
      };
    }
    const parts = [
      drift.patterns ? "Git's patterns or skip-worktree bits differ" : [],
      `${count(drift.missing.length, 'file')} missing`,
      `${drift.extra.length} extra`,
    ].flat();
    return inSync
      ? undefined
      : {
          message: `The checkout does not match the selection: ${parts.join(', ')}.`,
          cure: 'monosparse sync',
          fix: () => sync(options),
        };
  },
  hooks(workspace, options) {
    const { repo, settings } = workspace;
    if (!allowsHooks(repo) || settings.hooks === false || !readSelection(workspace)) return undefined;
    const missing = missingHooks(repo);
    const cure = 'monosparse hooks install (with --shared if other repositories use them)';
    if (missing.length > 0) {
      return {
        message: `These hooks will not run from ${repo.hooksDir}: ${missing.join(', ')}.`,
        cure,
        fix: () => installHooks(options),
      };
    }
    if (!hasMonitor(repo)) {
      const message = 'Git does not ask our monitor, so it can overwrite untracked files.';
      return { message, cure: 'monosparse hooks install', fix: () => installHooks(options) };
    }
    return willLoseHooks(workspace.tool.installedHooks?.(workspace))
      ? {
          severity: 'advice',
          message: 'A plain install will remove the hooks.',
          cure: 'monosparse hooks install --shared',
        }
      : undefined;
  },
  'team-hooks'({ repo }) {
    const message = silentTeamHooks(repo);
    return message === undefined ? undefined : { severity: 'advice', message, cure: 'monosparse install' };
  },
  async plugin(workspace) {
    if (workspace.repo.patterns === undefined || (await workspace.projects()).hasPlugin !== false) {
      return workspace.tool.kind === 'nx' ? checkNxSetUp(workspace) : undefined;
    }
    const message =
      'With no plugin, the guard cannot tell which tasks a command needs, and does not see a global nx or rush.';
    return { severity: 'advice', message, cure: 'monosparse init' };
  },
  guard(workspace) {
    const guard = currentGuard(workspace.repo);
    if (guard ? hasLostFiles(guard) : exists(guardHome(workspace.repo))) {
      const message = 'The guard is missing some of its files, so the scripts of absent packages would run on no code.';
      return { message, cure: 'monosparse sync', fix: () => mendGuard(workspace) };
    }
    const [message, cure = ''] = guard?.record.gap?.split('; ') ?? [];
    return message === undefined
      ? undefined
      : { severity: 'advice', message: `The guard is on, but ${message}.`, cure };
  },
  async moves(workspace) {
    const [message, ...more] = (await (await workspace.projects()).halfMoved?.()) ?? [];
    return message === undefined
      ? undefined
      : { message: [message, ...more].join('\n'), cure: 'monosparse run -- nx g ...' };
  },
  async graph(workspace, options) {
    const { graphFile } = workspace.tool;
    if (!graphFile) return undefined;
    const cure = 'monosparse graph --update';
    if (!graphFile.canAsk(workspace)) {
      const { unknownGraph } = await workspace.projects();
      return unknownGraph
        ? { message: unknownGraph.message, cure: unknownGraph.hint }
        : {
            severity: 'advice',
            message: 'Nx is not installed, so the graph file was not checked.',
            cure: 'monosparse install',
          };
    }
    const { changed, file, differences } = await checkGraph(options);
    return changed
      ? {
          message: `${file} is stale or missing: ${inlineList(differences, 3)}.`,
          cure,
          fix: () => updateGraph(options),
        }
      : undefined;
  },
  async lfs(workspace, options) {
    const pointers = await lfsPointers(workspace, workspace.repo.layout?.entriesIn(workspace.revision.tree) ?? []);
    const found = {
      message: `LFS files hold only pointers: ${inlineList(pointers)}.`,
      cure: 'Install git-lfs, and run "monosparse sync --lfs".',
    };
    return pointers.length === 0 ? undefined : { ...found, fix: () => sync({ ...options, lfs: true }) };
  },
  async filter({ repo }) {
    const [remote] = promisorRemotes(repo);
    if (remote === undefined || (await serverFilters(repo, remote)) !== false) return undefined;
    return {
      message: `The server behind ${remote} ignores the filter, so it sends every object.`,
      cure: 'On the server: git config uploadpack.allowFilter true',
    };
  },
  async settings({ repo }, options) {
    const keys = (await missingTunings(repo)).map((tuning) => tuning.key);
    const found = {
      severity: 'advice' as const,
      message: `Tuned Git settings are missing: ${inlineList(keys)}.`,
      cure: 'monosparse repo reconfigure',
    };
    return keys.length === 0 ? undefined : { ...found, fix: () => reconfigureRepositories(options) };
  },
  'sparse-index'(workspace) {
    const { layout } = workspace.repo;
    const filesOnDisk = layout?.isPlainCone ? layout.entriesIn(workspace.revision.tree).length : Infinity;
    return wantsSparseIndex(workspace.repo, workspace.settings, layout, workspace.revision.tree.size - filesOnDisk)
      ? { ...SPARSE_INDEX, severity: 'advice' }
      : undefined;
  },
  extensions({ repo: { config } }) {
    // In a repository of format 0, a tool passes over the extensions that it does not know.
    const isStrict = config.get('core.repositoryFormatVersion', 'local') === '1';
    if (!isStrict || !config.flag('extensions.worktreeConfig', 'local')) return undefined;
    return {
      severity: 'advice',
      message:
        'The Git extension extensions.worktreeConfig is on, so that each worktree can have its own sparse checkout. Tools built on libgit2 before 1.8 refuse to open such a repository.',
      cure: 'Upgrade the tool that refuses, or give it a clone of its own.',
    };
  },
  async schedule({ repo }, options) {
    if (repo.config.flag(CI_SETTING) || (await isScheduled(repo))) return undefined;
    const found = { message: 'No background maintenance is scheduled.', cure: 'monosparse repo register' };
    // The scheduler is touched only for a repository that has asked for it before.
    if (isMaintained(repo)) {
      return { ...found, fix: () => reconfigureRepositories({ ...options, maintenance: 'enable' }) };
    }
    return isRegistered(repo) && repo.config.get('gc.auto') === '0'
      ? { ...found, message: `${found.message} Automatic gc is off too.` }
      : { ...found, severity: 'advice' };
  },
};

async function examine(check: Check, workspace: Workspace, options: CommonOptions): Promise<Curable | undefined> {
  try {
    return await check(workspace, options);
  } catch (error) {
    if (!(error instanceof MonosparseError) || error.exitCode > 128) throw error;
    return { message: error.message, cure: error.hint };
  }
}

/** Looks for what would make the checkout wrong or slow. With `fix`, applies each cure that is safe to apply. */
export async function doctor(options: CommonOptions & { fix?: boolean } = {}): Promise<DoctorResult> {
  const look = async (): Promise<Workspace> => openWorkspace(withoutTools(await enterSettled(gitFor(options))));
  const findings: Finding[] = [];
  const warnings: string[] = [];
  let workspace = await look();
  for (const [name, check] of Object.entries(CHECKS)) {
    const diagnosis = await examine(check, workspace, options);
    if (!diagnosis) continue;
    const { message, cure, severity = 'problem', fix } = diagnosis;
    let fixed = false;
    if (options.fix && fix) {
      await fix().catch((error: unknown) => warnings.push(explain(error)));
      workspace = await look();
      fixed = (await examine(check, workspace, options))?.message !== message;
    }
    findings.push({ check: name, severity, message, cure, fixed });
  }
  return {
    ok: findings.every((finding) => finding.fixed || finding.severity === 'advice'),
    checks: Object.keys(CHECKS),
    findings,
    guards: await guardsOn(workspace).catch(() => []),
    warnings,
  };
}

/** A line for each front of the guard that is in place. */
async function guardsOn(workspace: Workspace): Promise<string[]> {
  const record = readGuard(workspace.repo)?.record;
  const means = ['untracked files', await teamGuardFile(workspace)].filter(Boolean).join(' and ');
  return [
    ...(record?.hasPlugin ? [`tasks, by the ${record.tool} plugin`] : []),
    ...(record?.manager ? [`scripts and packs of ${count(record.members.length, 'absent package')}, by ${means}`] : []),
  ];
}
