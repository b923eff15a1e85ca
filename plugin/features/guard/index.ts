// What other features may use.
export { loaderFor, wayUp } from './loader';
export { guardFilesAmong, hasLostFiles, makeWayForStash } from './place-files';
export { allowing, gapIn, readGuard, shellFile, type Guard } from './record';
export { LOADER, teamGuardFile, YARN_PLUGIN } from './team-loader';
export { currentGuard, followPlainPatterns, removeGuard, repairGuard, updateGuardOrWarn } from './update';
export { commandVariables } from './variables';
