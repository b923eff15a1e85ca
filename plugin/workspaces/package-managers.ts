import { childOf } from '../support/paths';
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
