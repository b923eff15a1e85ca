import { resolveInside } from '../../../core/support/paths';
import { asObject, asText, type Json } from '../../../core/support/values';
import { dependenciesIn, readIndentedMaps } from '../lockfile';
import type { LockedPackage } from '../manager';

export const PNPM_WORKSPACE = 'pnpm-workspace.yaml';

let lastRead: { text: string; read: Json } | undefined;

/** Where there are snapshots, the packages are half of the text and have no edge. An export asks twice for one text. */
export function readPnpmMaps(text: string): Json {
  const [start, end] = ['\npackages:', '\nsnapshots:'].map((heading) => text.lastIndexOf(heading)) as [number, number];
  if (lastRead?.text !== text) {
    lastRead = {
      text,
      read: readIndentedMaps(start >= 0 && end > start ? text.slice(0, start) + text.slice(end) : text),
    };
  }
  return lastRead.read;
}

export function readPnpmLockfile(text: string): LockedPackage[] {
  const { importers, snapshots, packages } = readPnpmMaps(text);
  const registry = new Map(
    Object.entries(asObject(snapshots ?? packages)).map(([key, entry]) => [key.replace(/^\//, ''), entry]),
  );
  const needsOf = (entry: unknown, from: string): string[] =>
    dependenciesIn(entry).flatMap(([name, value]) => {
      const version = (asText(value) ?? asText(asObject(value).version) ?? '').replace(/^\//, '');
      const [, protocol, path = ''] = /^(link|file):([^(]*)/.exec(version) ?? [];
      if (protocol) return resolveInside(protocol === 'link' ? from : '', path) ?? [];
      return `/${registry.has(version) ? version : `${name}@${version}`}`;
    });
  return [
    ...Object.entries(asObject(importers)).map(([key, entry]) => ({
      id: key === '.' ? '' : key,
      needs: needsOf(entry, key),
    })),
    ...Array.from(registry, ([key, entry]) => ({
      id: `/${key}`,
      hoistedAs: /^@?[^@]+/.exec(key)?.[0],
      needs: needsOf(entry, ''),
      copies: /(?:^|@)file:([^(]*)/.exec(key)?.[1],
    })),
  ];
}

/** The registry's packages are left out, unless one of them links a member. */
export function withoutRegistryPackages(text: string): string {
  const start = text.lastIndexOf('\npackages:');
  return start === -1 || /[ @](link|file):/.test(text.slice(start)) ? text : text.slice(0, start);
}
