// The package's public API. etc/monosparse.api.md records it.

export type { TargetOptions } from './change/target';
export { affected } from './commands/affected';
export type { AffectedResult } from './commands/affected';
export { audit } from './commands/audit';
export type { AuditOptions, AuditResult } from './commands/audit';
export { backfill } from './commands/backfill';
export type { BackfillOptions, BackfillResult } from './commands/backfill';
export { checkout } from './commands/checkout';
export type { CheckoutOptions } from './commands/checkout';
export { ci } from './commands/ci';
export type { CiOptions, CiResult } from './commands/ci';
export { clean } from './commands/clean';
export type { CleanResult } from './commands/clean';
export { clone } from './commands/clone';
export type { CloneOptions } from './commands/clone';
export { disable } from './commands/disable';
export { doctor } from './commands/doctor';
export type { DoctorResult, Finding } from './commands/doctor';
export { fetch } from './commands/fetch';
export type { FetchOptions, FetchResult } from './commands/fetch';
export { checkGraph, updateGraph } from './commands/graph';
export type { GraphResult } from './commands/graph';
export { grep } from './commands/grep';
export type { GrepOptions, GrepResult } from './commands/grep';
export { installHooks, uninstallHooks } from './commands/hooks';
export type { HooksResult, InstallHooksOptions } from './commands/hooks';
export { init } from './commands/init';
export type { InitOptions, InitResult } from './commands/init';
export { install } from './commands/install';
export type { InstallResult } from './commands/install';
export { plan } from './commands/plan';
export type { PlanOptions, PlanResult } from './commands/plan';
export { initProfile, listProfiles, validate } from './commands/profiles';
export type { InitProfileOptions, ProfileInfo, ProfilesResult, ValidateResult } from './commands/profiles';
export { pull } from './commands/pull';
export type { PullOptions } from './commands/pull';
export { run } from './commands/run';
export type { RunOptions, RunResult } from './commands/run';
export { status } from './commands/status';
export type { Drift, ProjectStatus, StatusResult } from './commands/status';
export type { RepositoryOptions } from './worktree/new-clone';
export type { CheckoutResult } from './change/summary';
export type { InstallOption } from './commands/then-install';
export { sync } from './commands/sync';
export type { SyncOptions } from './commands/sync';
export type { TuningOptions } from './git/tuning';
export { deleteRepository } from './commands/upkeep/delete';
export type { DeleteOptions, DeleteResult } from './commands/upkeep/delete';
export { diagnoseRepository } from './commands/upkeep/diagnose';
export type { DiagnoseOptions } from './commands/upkeep/diagnose';
export type { EnlistmentOptions } from './commands/upkeep/enlistment';
export {
  listRepositories,
  reconfigureRepositories,
  registerRepository,
  runMaintenance,
  unregisterRepository,
} from './commands/upkeep/registry';
export type {
  ConfigureResult,
  ConfiguredRepository,
  ReconfigureOptions,
  RegisterOptions,
  RegistryResult,
} from './commands/upkeep/registry';
export { verify } from './commands/verify';
export type { VerifyResult } from './commands/verify';
export { why } from './commands/why';
export type { WhyResult } from './commands/why';
export { addWorktree } from './commands/worktree';
export type { AddWorktreeOptions } from './commands/worktree';
export type { CommonOptions, Outcome } from './worktree/open';
export type { Shard } from './model/selection';
export type { ShardResult } from './model/shards';

export type { CloneExtent } from './git/clone';
export type { GrepHit, GrepQuery } from './git/grep';
export type { WorkspaceKind } from './model/graph';
export type {
  AffectedRange,
  AskedSelection as Selection,
  SelectionOptions,
  Selector,
  SelectorName,
} from './model/selection';
export { ExitCode, MonosparseError } from './support/errors';
export type { EventListener, ProgressEvent } from './support/events';

// Nx looks for these here.
export { createDependencies, createNodesV2, postTasksExecution, preTasksExecution } from './nx/plugin';
export type { NxPluginOptions } from './nx/plugin';
