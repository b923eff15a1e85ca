// The package's public API. etc/monosparse.api.md records it.

export type { CheckoutResult } from './change/summary';
export type { TargetOptions } from './change/target';
export { affected, type AffectedResult } from './commands/affected';
export { audit, type AuditOptions, type AuditResult } from './commands/audit';
export { backfill, type BackfillOptions, type BackfillResult } from './commands/backfill';
export { checkout, type CheckoutOptions } from './commands/checkout';
export { ci, type CiOptions, type CiResult } from './commands/ci';
export { cleanUpCi, type CiCleanupOptions, type CiCleanupResult } from './commands/ci-cleanup';
export { clean, type CleanResult } from './commands/clean';
export { clone, type CloneOptions } from './commands/clone';
export { disable } from './commands/disable';
export { doctor, type DoctorResult, type Finding } from './commands/doctor';
export { exportSelection, type ExportOptions, type ExportResult } from './commands/export';
export { fetch, type FetchOptions, type FetchResult } from './commands/fetch';
export { checkGraph, updateGraph, type GraphResult } from './commands/graph';
export { grep, type GrepOptions, type GrepResult } from './commands/grep';
export { installHooks, uninstallHooks, type HooksResult, type InstallHooksOptions } from './commands/hooks';
export { init, type InitOptions, type InitResult } from './commands/init';
export { install, type InstallOptions, type InstallResult } from './commands/install';
export { map, type MapOptions, type MapResult } from './commands/map';
export { plan, type PlanOptions, type PlanResult } from './commands/plan';
export {
  initProfile,
  listProfiles,
  validate,
  type InitProfileOptions,
  type ProfileInfo,
  type ProfilesResult,
  type ValidateResult,
} from './commands/profiles';
export { pull, type PullOptions } from './commands/pull';
export { run, type RunOptions, type RunResult } from './commands/run';
export { status, type Drift, type ProjectStatus, type StatusResult } from './commands/status';
export { sync, type SyncOptions } from './commands/sync';
export type { InstallOption } from './commands/then-install';
export { deleteRepository, type DeleteOptions, type DeleteResult } from './commands/upkeep/delete';
export { diagnoseRepository, type DiagnoseOptions } from './commands/upkeep/diagnose';
export type { EnlistmentOptions } from './commands/upkeep/enlistment';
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
} from './commands/upkeep/registry';
export { verify, type VerifyResult } from './commands/verify';
export { why, type WhyResult } from './commands/why';
export { addWorktree, type AddWorktreeOptions } from './commands/worktree';
export type { CloneExtent } from './git/clone';
export type { GrepHit, GrepQuery } from './git/grep';
export type { TuningOptions } from './git/tuning';
export type { WorkspaceKind } from './model/graph';
export type {
  Shard,
  AffectedRange,
  AskedSelection as Selection,
  SelectionOptions,
  Selector,
  SelectorName,
  AbsentTasks,
} from './model/selection';
export type { ShardResult } from './model/shards';
export type { ProjectSummary } from './plan/plan';
export { ExitCode, MonosparseError } from './support/errors';
export type { EventListener, ProgressEvent } from './support/events';
export type { RepositoryOptions } from './worktree/new-clone';
export type { CommonOptions, Outcome } from './worktree/open';

// Nx looks for these here.
export {
  createDependencies,
  createNodesV2,
  postTasksExecution,
  preTasksExecution,
  type NxPluginOptions,
} from './nx/plugin';
