// What other features may use.
export { checkOwnPackages, guardedInstall, installFolders, installFor, linkedPackages } from './run-install';
export { runQuietly } from './run-quietly';
export { inNewFolder, thenInstall, type CheckedOut, type InstallOption } from './then-install';
