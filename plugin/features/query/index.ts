// What other features may use.
export { plan } from './describe-plan';
export { describeProfiles } from './profiles';
export { statusOf } from './status';
export { lfsPointers, verify } from './verify';
export { explainProjects } from './why';
