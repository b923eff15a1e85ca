// The package's public API. etc/monosparse.api.md records it.

export { affected } from './operations/affected';
export type { AffectedResult } from './operations/affected';
export { checkout } from './operations/checkout';
export type { CheckoutOptions } from './operations/checkout';
export { clone } from './operations/clone';
export type { CloneOptions } from './operations/clone';
export { disable } from './operations/disable';
export { doctor } from './operations/doctor';
export type { DoctorResult, Finding } from './operations/doctor';
export { fetch } from './operations/fetch';
export type { FetchOptions, FetchResult } from './operations/fetch';
export { checkGraph, updateGraph } from './operations/nx/graph';
export type { GraphResult } from './operations/nx/graph-result';
export { grep } from './operations/grep';
export type { GrepOptions, GrepResult } from './operations/grep';
export { installHooks, uninstallHooks } from './operations/hooks';
export type { HooksResult, InstallHooksOptions } from './operations/hooks';
export { init } from './operations/init/init';
export type { InitOptions, InitResult } from './operations/init/init';
export { clean } from './operations/leftovers';
export type { CleanResult } from './operations/leftovers';
export { plan } from './operations/plan';
export type { PlanOptions, PlanResult } from './operations/plan';
export { initProfile, listProfiles, validate } from './operations/profiles';
export type { InitProfileOptions, ProfileInfo, ProfilesResult, ValidateResult } from './operations/profiles';
export { pull } from './operations/pull';
export type { PullOptions } from './operations/pull';
export type { CommonOptions, Outcome } from './operations/context/session';
export { status } from './operations/status';
export type { Drift, ProjectStatus, StatusResult } from './operations/status';
export type { CheckoutResult } from './operations/flow/summary';
export { sync } from './operations/sync';
export type { SyncOptions } from './operations/sync';
export type { TargetOptions } from './operations/flow/target';
export type { TuningOptions } from './operations/upkeep/configure';
export { deleteRepository } from './operations/upkeep/delete';
export type { DeleteOptions, DeleteResult } from './operations/upkeep/delete';
export { diagnoseRepository } from './operations/upkeep/diagnose';
export type { DiagnoseOptions } from './operations/upkeep/diagnose';
export type { EnlistmentOptions } from './operations/upkeep/enlistment';
export {
  listRepositories,
  reconfigureRepositories,
  registerRepository,
  runMaintenance,
  unregisterRepository,
} from './operations/upkeep/registry';
export type {
  ConfiguredRepository,
  ConfigureResult,
  ReconfigureOptions,
  RegisterOptions,
  RegistryResult,
} from './operations/upkeep/registry';
export { verify } from './operations/verify';
export type { VerifyResult } from './operations/verify';
export { why } from './operations/why';
export type { WhyResult } from './operations/why';
export { addWorktree } from './operations/worktree';
export type { AddWorktreeOptions } from './operations/worktree';

export type { CloneExtent } from './git/clone';
export type { GrepHit, GrepQuery } from './git/grep';
export type { WorkspaceKind } from './planning/graph';
export type { AffectedRange, Selection, SelectionOptions, Selector, SelectorName } from './planning/selection';
export { ExitCode, MonosparseError } from './support/errors';
export type { EventListener, ProgressEvent } from './support/events';

// Nx looks for these here.
export { createDependencies, createNodesV2, postTasksExecution, preTasksExecution } from './nx/plugin';
export type { NxPluginOptions } from './nx/plugin';
