import type { Git } from './run';

export const MINIMUM_GIT = '2.39';

export async function gitVersion(git: Git): Promise<string> {
  return /\d+\.\d+(\.\d+)?/.exec(await git.text(['version']))?.[0] ?? '0.0';
}

export function isAtLeast(version: string, minimum: string): boolean {
  const rank = (text: string): number => text.split('.', 2).reduce((sum, part) => sum * 1000 + Number(part), 0);
  return rank(version) >= rank(minimum);
}
