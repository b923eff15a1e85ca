import { serverFilters } from '../../core/git/clone';
import { guardHome } from '../../core/git/guard-home';
import { isMaintained, isRegistered } from '../../core/git/maintenance';
import { promisorRemotes } from '../../core/git/objects';
import { CI_SETTING } from '../../core/git/own-settings';
import { withoutTools } from '../../core/git/session';
import { SPARSE_INDEX, wantsSparseIndex } from '../../core/git/sparse';
import { gitBuild, isAtLeast, MINIMUM_GIT } from '../../core/git/version';
import { missingHooks, teamHooksWarning } from '../../core/hooks/install';
import { hasMonitor } from '../../core/hooks/monitor';
import { allowsHooks, willLoseHooks } from '../../core/hooks/setup';
import { exists } from '../../core/support/disk';
import { explain, MonosparseError } from '../../core/support/errors';
import { isInterruption } from '../../core/support/interruption';
import { count, inlineList } from '../../core/support/text';
import { openWorkspace } from '../../core/workspace/open-workspace';
import type { Diagnosis, Workspace } from '../../core/workspace/tool';
import { enterAndRecover, gitFor, type CommonOptions, type Outcome } from '../../core/worktree/enter';
import { readSelection } from '../../core/worktree/state';
import { sync } from '../checkout';
import { installHooks } from '../follow-git';
import { currentGuard, hasLostFiles, readGuard, repairGuard, teamGuardFile } from '../guard';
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

const problem = (message: string, cure: string, fix?: Curable['fix']): Curable => ({ message, cure, fix });
const advice = (...finding: Parameters<typeof problem>): Curable => ({ ...problem(...finding), severity: 'advice' });

const CHECKS: Record<string, Check> = {
  async git({ repo }) {
    const { version } = await gitBuild(repo.git);
    if (isAtLeast(version, MINIMUM_GIT)) return undefined;
    return problem(`Git ${version} is older than ${MINIMUM_GIT}.`, 'Upgrade Git.');
  },
  async selection({ repo }, options) {
    const { problem: error, inSync, drift, sparse, selection } = await statusOf({ repo, warnings: [] });
    const choose = 'monosparse checkout --profile NAME';
    if (sparse && !selection) return problem('The checkout is sparse, but no selection is recorded.', choose);
    if (error) {
      return problem(`The selection cannot be planned: ${error}`, `Mend that, or choose another with "${choose}".`);
    }
    if (inSync) return undefined;
    const patterns = drift.patterns ? "Git's patterns or skip-worktree bits differ, " : '';
    const parts = `${patterns}${count(drift.missing.length, 'file')} missing, ${drift.extra.length} extra`;
    return problem(`The checkout does not match the selection: ${parts}.`, 'monosparse sync', () => sync(options));
  },
  hooks(workspace, options) {
    const { repo, settings, tool } = workspace;
    if (!allowsHooks(repo) || settings.hooks === false || !readSelection(workspace)) return undefined;
    const cure = 'monosparse hooks install';
    const fix = (): Promise<unknown> => installHooks(options);
    const missing = missingHooks(repo);
    if (missing.length > 0) {
      const message = `These hooks will not run from ${repo.hooksDir}: ${missing.join(', ')}.`;
      return problem(message, `${cure} (with --shared if other repositories use them)`, fix);
    }
    if (!hasMonitor(repo)) {
      return problem('Git does not ask our monitor, so it can overwrite untracked files.', cure, fix);
    }
    if (!willLoseHooks(tool.installedHooks?.(workspace))) return undefined;
    return advice('A plain install will remove the hooks.', `${cure} --shared`);
  },
  'team-hooks'({ repo }) {
    const message = teamHooksWarning(repo);
    return message === undefined ? undefined : advice(message, 'monosparse install');
  },
  async plugin(workspace) {
    if (workspace.repo.patterns === undefined || (await workspace.projects()).hasPlugin !== false) {
      return workspace.tool.kind === 'nx' ? checkNxSetUp(workspace) : undefined;
    }
    const message =
      'With no plugin, the guard cannot tell which tasks a command needs, and does not see a global nx or rush.';
    return advice(message, 'monosparse init');
  },
  guard(workspace) {
    const guard = currentGuard(workspace.repo);
    if (guard ? hasLostFiles(guard) : exists(guardHome(workspace.repo))) {
      const message = 'The guard is missing some of its files, so the scripts of absent packages would run on no code.';
      return problem(message, 'monosparse sync', () => repairGuard(workspace));
    }
    const [message, cure = ''] = guard?.record.gap?.split('; ') ?? [];
    return message === undefined ? undefined : advice(`The guard is on, but ${message}.`, cure);
  },
  async moves(workspace) {
    const messages = (await (await workspace.projects()).halfMoved?.()) ?? [];
    return messages.length === 0 ? undefined : problem(messages.join('\n'), 'monosparse run -- nx g ...');
  },
  async graph(workspace, options) {
    const { graphFile } = workspace.tool;
    if (!graphFile) return undefined;
    if (!graphFile.canAsk(workspace)) {
      const { unknownGraph } = await workspace.projects();
      if (unknownGraph) return problem(unknownGraph.message, unknownGraph.hint);
      return advice('Nx is not installed, so the graph file was not checked.', 'monosparse install');
    }
    const { changed, file, differences } = await checkGraph(options);
    const message = `${file} is stale or missing: ${inlineList(differences, 3)}.`;
    return changed ? problem(message, 'monosparse graph --update', () => updateGraph(options)) : undefined;
  },
  async lfs(workspace, options) {
    const pointers = await lfsPointers(workspace, workspace.repo.layout?.entriesIn(workspace.revision.tree) ?? []);
    if (pointers.length === 0) return undefined;
    const message = `LFS files hold only pointers: ${inlineList(pointers)}.`;
    return problem(message, 'Install git-lfs, and run "monosparse sync --lfs".', () => sync({ ...options, lfs: true }));
  },
  async filter({ repo }) {
    const [remote] = promisorRemotes(repo);
    if (remote === undefined || (await serverFilters(repo, remote)) !== false) return undefined;
    const message = `The server behind ${remote} ignores the filter, so it sends every object.`;
    return problem(message, 'On the server: git config uploadpack.allowFilter true');
  },
  async settings({ repo }, options) {
    const keys = (await missingTunings(repo)).map((tuning) => tuning.key);
    if (keys.length === 0) return undefined;
    const message = `Tuned Git settings are missing: ${inlineList(keys)}.`;
    return advice(message, 'monosparse repo reconfigure', () => reconfigureRepositories(options));
  },
  'sparse-index'({ repo, settings, revision: { tree } }) {
    const filesOnDisk = repo.layout?.isPlainCone ? repo.layout.entriesIn(tree).length : Infinity;
    const isWanted = wantsSparseIndex(repo, settings, repo.layout, tree.size - filesOnDisk);
    return isWanted ? advice(SPARSE_INDEX.message, SPARSE_INDEX.cure) : undefined;
  },
  extensions({ repo: { config } }) {
    // In a repository of format 0, a tool passes over the extensions that it does not know.
    const isStrict = config.get('core.repositoryFormatVersion', 'local') === '1';
    if (!isStrict || !config.flag('extensions.worktreeConfig', 'local')) return undefined;
    return advice(
      'The Git extension extensions.worktreeConfig is on, so that each worktree can have its own sparse checkout. Tools built on libgit2 before 1.8 refuse to open such a repository.',
      'Upgrade the tool that refuses, or give it a clone of its own.',
    );
  },
  async schedule({ repo }, options) {
    if (repo.config.flag(CI_SETTING) || (await isScheduled(repo))) return undefined;
    const message = 'No background maintenance is scheduled.';
    const cure = 'monosparse repo register';
    const fix = (): Promise<unknown> => reconfigureRepositories({ ...options, maintenance: 'enable' });
    // The scheduler is touched only for a repository that has asked for it before.
    if (isMaintained(repo)) return problem(message, cure, fix);
    const isGcOff = isRegistered(repo) && repo.config.get('gc.auto') === '0';
    return isGcOff ? problem(`${message} Automatic gc is off too.`, cure) : advice(message, cure);
  },
};

async function runCheck(check: Check, workspace: Workspace, options: CommonOptions): Promise<Curable | undefined> {
  try {
    return await check(workspace, options);
  } catch (error) {
    if (!(error instanceof MonosparseError) || isInterruption(error)) throw error;
    return problem(error.message, error.hint);
  }
}

/** Looks for what would make the checkout wrong or slow. With `fix`, applies each cure that is safe to apply. */
export async function doctor(options: CommonOptions & { fix?: boolean } = {}): Promise<DoctorResult> {
  const open = async (): Promise<Workspace> => openWorkspace(withoutTools(await enterAndRecover(gitFor(options))));
  const findings: Finding[] = [];
  const warnings: string[] = [];
  let workspace = await open();
  for (const [name, check] of Object.entries(CHECKS)) {
    const diagnosis = await runCheck(check, workspace, options);
    if (!diagnosis) continue;
    const { message, cure, severity = 'problem', fix } = diagnosis;
    let fixed = false;
    if (options.fix && fix) {
      await fix().catch((error: unknown) => warnings.push(explain(error)));
      workspace = await open();
      fixed = (await runCheck(check, workspace, options))?.message !== message;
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
