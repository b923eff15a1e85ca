import type { Git } from './run';

export const MINIMUM_GIT = '2.39';

export interface GitBuild {
  version: string;
  hasFsmonitor: boolean;
}

export async function gitBuild(git: Git): Promise<GitBuild> {
  const text = await git.text(['version', '--build-options']);
  return { version: /\d+\.\d+(\.\d+)?/.exec(text)?.[0] ?? '0.0', hasFsmonitor: text.includes('fsmonitor--daemon') };
}

export function isAtLeast(version: string, minimum: string): boolean {
  const rank = (text: string): number => text.split('.', 2).reduce((sum, part) => sum * 1000 + Number(part), 0);
  return rank(version) >= rank(minimum);
}
