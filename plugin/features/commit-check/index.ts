// What other features may use.
export { noteBlindWrites } from './blind-writes';
export { checkCommit } from './check-commit';
export { stopped } from './messages';
