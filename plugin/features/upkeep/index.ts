// What other features may use.
export { findLeftovers } from './clean';
export { isScheduled, missingTunings } from './configure';
export { openEnlistment, type EnlistmentOptions } from './enlistment';
export { reconfigureRepositories, registerRepository } from './registry';
