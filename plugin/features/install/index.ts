// What other features may use.
export { checkOwnPackages, linkedPackages } from './linked-packages';
export { guardedInstall, installFolders, installFor } from './run-install';
export { runQuietly } from './run-quietly';
export { inNewFolder, thenInstall, type CheckedOut, type InstallOption } from './then-install';
