// The package's public API. etc/monosparse.api.md records it.
import './entry/assemble';

export type { CheckoutResult } from './core/change/summary';
export type { TargetOptions } from './core/change/target';
export { affected, type AffectedResult } from './features/query/affected';
export { audit, type AuditOptions, type AuditResult } from './features/audit/audit';
export { backfill, type BackfillOptions, type BackfillResult } from './features/checkout/backfill';
export { checkout, type CheckoutOptions } from './features/checkout/checkout';
export { ci, type CiOptions, type CiResult } from './features/ci/ci';
export { cleanUpCi, type CiCleanupOptions, type CiCleanupResult } from './features/ci/cleanup';
export { clean, type CleanResult } from './features/upkeep/clean';
export { clone, type CloneOptions } from './features/checkout/clone';
export { disable } from './features/checkout/disable';
export { doctor, type DoctorResult, type Finding } from './features/doctor/doctor';
export { exportSelection, type ExportOptions, type ExportResult } from './features/export/export';
export { fetch, type FetchOptions, type FetchResult } from './features/checkout/fetch';
export { checkGraph, updateGraph, type GraphResult } from './features/init/graph-file';
export { grep, type GrepOptions, type GrepResult } from './features/query/grep';
export {
  installHooks,
  uninstallHooks,
  type HooksResult,
  type InstallHooksOptions,
} from './features/follow-git/switch-hooks';
export { initProfile, type InitProfileOptions } from './features/init/new-profile';
export { init, type InitOptions, type InitResult } from './features/init/init';
export { install, type InstallOptions, type InstallResult } from './features/install/install';
export { map, type MapOptions, type MapResult } from './features/map/map';
export { plan, type PlanOptions, type PlanResult } from './features/query/describe-plan';
export {
  listProfiles,
  validate,
  type ProfileInfo,
  type ProfilesResult,
  type ValidateResult,
} from './features/query/profiles';
export { pull, type PullOptions } from './features/checkout/pull';
export { run, type RunOptions, type RunResult } from './features/run/run';
export { status, type Drift, type ProjectStatus, type StatusResult } from './features/query/status';
export { sync, type SyncOptions } from './features/checkout/sync';
export type { InstallOption } from './features/install/then-install';
export { deleteRepository, type DeleteOptions, type DeleteResult } from './features/upkeep/delete';
export { diagnoseRepository, type DiagnoseOptions } from './features/doctor/diagnose';
export type { EnlistmentOptions } from './features/upkeep/enlistment';
export {
  listRepositories,
  reconfigureRepositories,
  registerRepository,
  runMaintenance,
  unregisterRepository,
  type ConfigureResult,
  type ConfiguredRepository,
  type ReconfigureOptions,
  type RegisterOptions,
  type RegistryResult,
} from './features/upkeep/registry';
export { verify, type VerifyResult } from './features/query/verify';
export { why, type WhyResult } from './features/query/why';
export { addWorktree, type AddWorktreeOptions } from './features/checkout/add-worktree';
export type { CloneExtent } from './core/git/clone';
export type { GrepHit, GrepQuery } from './core/git/grep';
export type { TuningOptions } from './core/git/tuning';
export type { WorkspaceKind } from './core/model/graph';
export type {
  Shard,
  AffectedRange,
  AskedSelection as Selection,
  SelectionOptions,
  Selector,
  SelectorName,
  AbsentTasks,
} from './core/model/selection';
export type { ShardResult } from './core/model/shards';
export type { ProjectSummary } from './core/plan/plan';
export { ExitCode, MonosparseError } from './core/support/errors';
export type { EventListener, ProgressEvent } from './core/support/events';
export type { RepositoryOptions } from './core/worktree/new-clone';
export type { CommonOptions, Outcome } from './core/worktree/enter';

// Nx looks for these here.
export {
  createDependencies,
  createNodes,
  createNodesV2,
  postTasksExecution,
  preTasksExecution,
  type NxPluginOptions,
} from './entry/nx-plugin/plugin';
