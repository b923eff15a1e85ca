// What other features may use.
export { loaderFor, wayUp } from './loader';
export { allowing, gapIn, readGuard, shellFile, type Guard } from './record';
export { guardFilesAmong, makeWayForStash } from './stash';
export { LOADER, teamGuardFile, YARN_PLUGIN } from './team-loader';
export { currentGuard, followPlainPatterns, keepGuard, mendGuard, removeGuard } from './update';
export { commandVariables } from './variables';
export { hasLostFiles } from './wiring';
