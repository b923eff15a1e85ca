// One of our commands reaches the remote up to four times, where Git would once. These calls share one sign-in.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { runChild } from '../support/child';
import { listFolder, remove, writeAtomically } from '../support/disk';
import { findProgram } from '../support/programs';
import { shellWord } from '../support/text';
import { GitConfig } from './config';
import type { Git } from './run';

/** How long a password or connection outlives a command that was killed. */
const PASSWORD_SECONDS = 900;
const CONNECTION_SECONDS = 60;
const PASSWORD_SOCKET = 'password';
const PROGRAMS = 'bin';

/** Git's own cache in memory, for a user who has no helper to remember the password. */
function passwordCache(config: GitConfig, folder: string): NodeJS.ProcessEnv {
  if (config.settings.some(({ key, value }) => /^credential\.(.*\.)?helper$/.test(key) && value !== '')) return {};
  const slot = Number(process.env.GIT_CONFIG_COUNT ?? 0);
  return {
    GIT_CONFIG_COUNT: String(slot + 1),
    [`GIT_CONFIG_KEY_${slot}`]: 'credential.helper',
    [`GIT_CONFIG_VALUE_${slot}`]: `cache --timeout=${PASSWORD_SECONDS} --socket=${shellWord(path.join(folder, PASSWORD_SOCKET))}`,
  };
}

/**
 * OpenSSH's own sharing, unless the user has that already. An `ssh` on PATH leaves every setting of Git's in force,
 * where a variable would overrule them. Calls share a connection only if ssh would treat them alike.
 */
function sharedConnection(folder: string): NodeJS.ProcessEnv {
  const found = findProgram('ssh');
  if (found === undefined) return {};
  const ssh = shellWord(found);
  const script = `#!/bin/sh
settings=$(${ssh} -G "$@" 2>/dev/null </dev/null | grep -v '^sendenv ')
case $settings in '' | *'controlpath '*) exec ${ssh} "$@" ;; esac
socket=${folder}/$(echo "$settings" | cksum | tr ' ' -)
exec ${ssh} -o ControlMaster=auto -o ControlPersist=${CONNECTION_SECONDS} -o ControlPath="$socket" "$@"
`;
  writeAtomically(path.join(folder, PROGRAMS, 'ssh'), script, 0o700);
  return { PATH: `${path.join(folder, PROGRAMS)}${path.delimiter}${process.env.PATH}` };
}

async function signOut(git: Git, folder: string): Promise<void> {
  for (const name of listFolder(folder).filter((entry) => entry !== PROGRAMS)) {
    const socket = path.join(folder, name);
    const closing =
      name === PASSWORD_SOCKET
        ? git.attempt(['credential-cache', `--socket=${socket}`, 'exit'])
        : runChild('ssh', ['-S', socket, '-O', 'exit', 'host'], git.context);
    await closing.catch(() => undefined);
  }
  remove(folder);
}

/** Nothing is set up until a call reaches a remote, and nothing outlives `run`. */
export async function withOneSignIn<T>(git: Git, run: (git: Git) => Promise<T>): Promise<T> {
  let folder: string | undefined;
  let variables: Promise<NodeJS.ProcessEnv> | undefined;
  const prepare = async (): Promise<NodeJS.ProcessEnv> => {
    const config = await GitConfig.read(git);
    try {
      // A socket's path holds about 100 bytes, which the temporary folder of macOS would use up.
      folder = fs.mkdtempSync('/tmp/monosparse-');
      return { ...passwordCache(config, folder), ...sharedConnection(folder) };
    } catch {
      // The user is then asked once for each call.
      return {};
    }
  };
  try {
    // Windows has no such sockets, and its Git comes with a credential manager.
    return await run(process.platform === 'win32' ? git : git.with({ signIn: () => (variables ??= prepare()) }));
  } finally {
    if (folder !== undefined) await signOut(git.with({ signal: undefined }), folder);
  }
}
