import { childOf, parentOf } from '../../../core/support/paths';
import { asObject, asText } from '../../../core/support/values';
import { dependenciesIn } from '../lockfile';
import type { LockedPackage } from '../manager';

export function readNpmLockfile(text: string): LockedPackage[] {
  const all = asObject(asObject(JSON.parse(text)).packages);
  const find = (from: string, name: string): string[] => {
    const place = childOf(from, `node_modules/${name}`);
    if (Object.hasOwn(all, place)) return [place];
    return from === '' ? [] : find(parentOf(from), name);
  };
  return Object.entries(all).map(([id, entry]) => {
    const { link, resolved, peerDependenciesMeta: meta } = asObject(entry);
    const peers = dependenciesIn(entry, ['peerDependencies']).filter(
      ([name]) => !asObject(asObject(meta)[name]).optional,
    );
    return {
      id,
      hoistedAs: /^node_modules\/((?:@[^/]+\/)?[^/]+)$/.exec(id)?.[1],
      needs: link ? [asText(resolved) ?? ''] : [...dependenciesIn(entry), ...peers].flatMap(([name]) => find(id, name)),
    };
  });
}
