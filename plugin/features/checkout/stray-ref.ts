// Sparo takes several values after one flag. Here the second is the ref, which is seldom what its users mean.
import { unscoped } from '../../core/support/text';
import type { CheckoutOptions } from './checkout';

const TAKES_SEVERAL_IN_SPARO = /^(-t|--to|--from|-p|--profile|--add-profile)$/;

export async function strayRefWarning(args: readonly string[], options: CheckoutOptions): Promise<string | undefined> {
  const { ref, cwd } = options;
  const flag = args.find((word, index) => TAKES_SEVERAL_IN_SPARO.test(word) && args[index + 2] === ref);
  if (ref === undefined || flag === undefined) return undefined;
  const { listNames } = await import('./choices');
  for (const [kind, again] of [
    ['project', '--to'],
    ['profile', '--add-profile'],
  ] as const) {
    const names = await listNames(kind, { cwd }).catch(() => []);
    if (!names.some((name) => name === ref || unscoped(name) === ref)) continue;
    const repeated = /^(-t|--to|--from)$/.test(flag) === (kind === 'project') ? flag : again;
    return `"${ref}" is taken as the branch, tag or commit, but it is also a ${kind}. To select it, write "${repeated} ${ref}".`;
  }
  return undefined;
}
