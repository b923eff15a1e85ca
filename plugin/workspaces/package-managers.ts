import * as path from 'node:path';
import { CLEAN_GIT_ENV } from '../git/run';
import { parseObject } from '../profiles/json';
import { runChild } from '../support/child';
import { exists, readBytes } from '../support/disk';
import { failure } from '../support/errors';
import { childOf, withAncestors } from '../support/paths';
import { asObject } from '../support/values';
import type { Site } from './tool';

const INSTALL_COMMANDS = [
  ['pnpm-lock.yaml', 'pnpm install --frozen-lockfile'],
  ['yarn.lock', 'yarn install'],
  ['bun.lock', 'bun install'],
  ['bun.lockb', 'bun install'],
  ['package-lock.json', 'npm ci'],
  ['package.json', 'npm install'],
] as const;

export function packageInstallCommand({ revision: { tree }, place: { root } }: Site): string | undefined {
  return INSTALL_COMMANDS.find(([file]) => tree.isFile(childOf(root, file)))?.[1];
}

/** Whether a package that the manifest in `folder` needs is not where Node would look for it. */
export function lacksPackages(root: string, folder: string): boolean {
  const file = path.join(root, folder, 'package.json');
  const { dependencies, devDependencies } = parseObject(file, readBytes(file));
  const homes = [...withAncestors([folder])].map((home) => path.join(root, home, 'node_modules'));
  const names = Object.keys({ ...asObject(dependencies), ...asObject(devDependencies) });
  return names.some((name) => !homes.some((home) => exists(path.join(home, name))));
}

/** Runs a package manager or the like. What it says is shown only if it fails. */
export async function runQuietly(
  { repo, place }: Site,
  [program = '', ...args]: readonly string[],
  what: string,
  hint: string,
): Promise<void> {
  repo.git.step(`Running ${what}`);
  const cwd = path.join(repo.root, place.root);
  const { exitCode, stdout, stderr } = await runChild(program, args, { ...repo.git.context, cwd, env: CLEAN_GIT_ENV });
  const said = `${stdout.toString()}${stderr}`.trim().split('\n').slice(-15).join('\n');
  if (exitCode !== 0) throw failure(`${what} failed:\n${said}`, hint);
}
