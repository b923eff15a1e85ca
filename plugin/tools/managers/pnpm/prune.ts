// pnpm's lockfile for some of the members. pnpm's own library says what stays, and those lines stay as they are.
import { pruneSharedLockfile, type LockfileObject } from '@pnpm/lockfile.pruner';
import { objectIfValid, readTextAt } from '../../../core/profiles/json';
import { withJsonValue } from '../../../core/profiles/json-edit';
import { childOf, relativeTo } from '../../../core/support/paths';
import { asObject, asText, type Json } from '../../../core/support/values';
import type { Workspace } from '../../../core/workspace/tool';
import { readIndentedMaps } from '../lockfile';
import type { Member, Packages } from '../manager';
import { PNPM_WORKSPACE, readPnpmMaps } from './lockfile';

const FIELDS = ['dependencies', 'devDependencies', 'optionalDependencies'];

/** Format 6 puts a slash before a package's key, and format 9 does not. */
const withoutSlash = (key: string): string => key.replace(/^\//, '');

/** As pnpm holds a member or a package in memory: each name with its version alone. */
function edgesOf(entry: unknown): Json {
  const versionOf = (value: unknown): string => withoutSlash(asText(value) ?? asText(asObject(value).version) ?? '');
  return Object.fromEntries(
    FIELDS.map((field) => [
      field,
      Object.fromEntries(
        Object.entries(asObject(asObject(entry)[field])).map(([name, value]) => [name, versionOf(value)]),
      ),
    ]),
  );
}

/** Drops the entries of these sections that are not kept. Each entry starts at an indent of two. */
function keepEntries(text: string, kept: Partial<Record<string, ReadonlySet<string>>>): string {
  const sections = text.split(/^(?=[^\s#])/m).map((section) => {
    const keys = kept[/^\w*/.exec(section)?.[0] ?? ''];
    if (!keys) return section;
    const [head = '', ...entries] = section.split(/^(?= {2}[^\s:])/m);
    const staying = entries.filter((entry) =>
      keys.has(withoutSlash(Object.keys(readIndentedMaps(entry.slice(0, entry.indexOf('\n') + 1) || entry))[0] ?? '')),
    );
    return staying.length === 0 ? '' : [head, ...staying].join('');
  });
  return sections.map((section) => section.replace(/(\r?\n)+$/, section.includes('\n ') ? '$1$1' : '$&')).join('');
}

/** `importers` are the folders to keep, from the workspace. Undefined for a lockfile that cannot be pruned safely. */
export function prunePnpmLockfile(
  text: string,
  importers: ReadonlySet<string>,
): { text: string; unusedPatches: string[] } | undefined {
  // From pnpm 11 on, a first document may lock the manager itself.
  const start = text.lastIndexOf('\nlockfileVersion:') + 1;
  const [before, own] = [text.slice(0, start), text.slice(start)];
  const read = readPnpmMaps(text);
  if (!/^[69]\./.test(asText(read.lockfileVersion) ?? '') || !read.importers) return undefined;
  const entries = (section: unknown, isKept: (key: string) => boolean): Json =>
    Object.fromEntries(
      Object.entries(asObject(section)).flatMap(([key, entry]) =>
        isKept(key) ? [[withoutSlash(key), edgesOf(entry)]] : [],
      ),
    );
  const lockfile = {
    lockfileVersion: read.lockfileVersion,
    importers: entries(read.importers, (key) => importers.has(key)),
    packages: entries(read.snapshots ?? read.packages, () => true),
  };
  const faults: string[] = [];
  const { packages = {} } = pruneSharedLockfile(lockfile as LockfileObject, { warn: (fault) => faults.push(fault) });
  const snapshots = new Set(Object.keys(packages));
  // A snapshot's key is its package's, with its peers and its patch in brackets.
  const resolved = read.snapshots ? new Set([...snapshots].map((key) => key.replace(/\(.*\)$/, ''))) : snapshots;
  const patched = [...snapshots].filter((key) => /^[^(]*\(patch_hash=/.test(key));
  // A patch is for a version, a range or a name. For the last two, any patched version keeps it.
  const isUsed = (patch: string): boolean =>
    patched.some((key) =>
      key.startsWith(/@\d+\.\d+\.\d[^ |]*$/.test(patch) ? `${patch}(` : `${/^@?[^@]+/.exec(patch)?.[0]}@`),
    );
  const patches = Object.keys(asObject(read.patchedDependencies));
  const kept = { importers, snapshots, packages: resolved, patchedDependencies: new Set(patches.filter(isUsed)) };
  return faults.length > 0
    ? undefined
    : { text: before + keepEntries(own, kept), unusedPatches: patches.filter((patch) => !isUsed(patch)) };
}

/** The text of pnpm-workspace.yaml or of the root's package.json without these patches. pnpm fails at one that is unused. */
export async function withoutPatches(file: string, text: string, patches: readonly string[]): Promise<string> {
  if (file.endsWith('.json')) {
    const listed = asObject(asObject(objectIfValid(file, Buffer.from(text)).pnpm).patchedDependencies);
    return patches
      .filter((patch) => Object.hasOwn(listed, patch))
      .reduce((edited, patch) => withJsonValue(edited, ['pnpm', 'patchedDependencies', patch], undefined), text);
  }
  const document = (await import('yaml')).parseDocument(text);
  const listed = patches.map((patch) => ['patchedDependencies', patch]).filter((keys) => document.hasIn(keys));
  listed.forEach((keys) => document.deleteIn(keys));
  return listed.length > 0 ? document.toString() : text;
}

export async function pruneForPnpm(
  { revision }: Workspace,
  { manager: { lockfile = '' }, root }: Packages,
  kept: readonly Member[],
): Promise<Map<string, string> | undefined> {
  const importers = new Set(['.', ...kept.map(({ folder }) => relativeTo(root.folder, folder))]);
  const pruned = prunePnpmLockfile(await readTextAt(revision, lockfile), importers);
  if (!pruned) return undefined;
  const texts = new Map([[lockfile, pruned.text]]);
  for (const file of pruned.unusedPatches.length > 0 ? [root.file, childOf(root.folder, PNPM_WORKSPACE)] : []) {
    texts.set(file, await withoutPatches(file, await readTextAt(revision, file), pruned.unusedPatches));
  }
  return texts;
}
