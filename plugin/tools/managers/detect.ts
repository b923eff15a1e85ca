// Which package manager a folder uses, and how it is set.
import { parse as parseIni } from 'ini';
import { yamlData } from '../../core/needs/parse';
import { objectAt, readTextAt } from '../../core/profiles/json';
import { readOne, type Revision } from '../../core/revision/revision';
import { ExitCode, MonosparseError } from '../../core/support/errors';
import { childOf } from '../../core/support/paths';
import { unique } from '../../core/support/text';
import { asObject, asText, textsIn, type Json } from '../../core/support/values';
import { bun } from './bun';
import type { Manager, ManagerKind } from './manager';
import { npm } from './npm';
import { pnpm } from './pnpm';
import { PNPM_WORKSPACE } from './pnpm/lockfile';
import { yarnBerry } from './yarn/berry';
import { yarnClassic } from './yarn/classic';

/** Where a folder has several lockfiles and declares no manager, the first of these wins. */
export const MANAGERS: readonly ManagerKind[] = [pnpm, yarnClassic, yarnBerry, bun, npm];
export const MANIFESTS: readonly string[] = unique(MANAGERS.flatMap(({ members }) => members.manifests));
export const LOCKFILES: readonly string[] = unique(MANAGERS.flatMap(({ lockfile }) => lockfile.names));

/** The manager that this program belongs to. */
export const managerOfProgram = (name = ''): ManagerKind | undefined =>
  MANAGERS.find(({ program, launcher }) => name === program || name === launcher);

function declaredManager({ packageManager, devEngines }: Json): { kind?: ManagerKind; major: number } {
  const engine = asObject([asObject(devEngines).packageManager].flat()[0]);
  const [name, version] = asText(packageManager)?.split('@') ?? [asText(engine.name), asText(engine.version)];
  return { kind: MANAGERS.find(({ program }) => program === name), major: Number(/\d+/.exec(version ?? '')?.[0]) };
}

function chooseManager(
  { kind, major }: ReturnType<typeof declaredManager>,
  has: (file: string) => boolean,
): ManagerKind {
  const locking = MANAGERS.find(({ lockfile }) => lockfile.names.some(has));
  const found = kind ?? (has(PNPM_WORKSPACE) ? pnpm : (locking ?? (has('.yarnrc.yml') ? yarnClassic : npm)));
  const isLaterYarn = major >= 2 || (major !== 1 && has('.yarnrc.yml'));
  return found === yarnClassic && isLaterYarn ? yarnBerry : found;
}

export function listedPatterns({ workspaces }: Json): string[] {
  return textsIn(Array.isArray(workspaces) ? workspaces : asObject(workspaces).packages);
}

async function readYaml(revision: Revision, file: string): Promise<Json> {
  const bytes = await readOne(revision, file);
  return bytes ? asObject((await yamlData(file, bytes)).value) : {};
}

/** Undefined where the folder has no packages. */
export async function readManager(revision: Revision, root: string): Promise<Manager | undefined> {
  const at = (name: string): string => childOf(root, name);
  const has = (name: string): boolean => revision.isFile(at(name));
  if (!has('package.json') && !has(PNPM_WORKSPACE)) return undefined;
  const manifest = await objectAt(revision, at('package.json'));
  const declared = declaredManager(manifest);
  const kind = chooseManager(declared, has);
  const { listFile } = kind.members;
  const settings = kind.settingsFile === undefined ? {} : await readYaml(revision, at(kind.settingsFile));
  const listed = listFile === undefined ? listedPatterns(manifest) : textsIn(settings.packages);
  // Lerna before 7 kept the list itself.
  const isListedByLerna = listed.length === 0 && listFile === undefined && has('lerna.json');
  const patterns = isListedByLerna ? textsIn((await objectAt(revision, at('lerna.json'))).packages) : listed;
  const lockfile = kind.lockfile.names.find(has);
  const manager = {
    kind,
    major: declared.major,
    manifest,
    settings,
    npmrc: listFile === undefined ? {} : parseIni(await readTextAt(revision, at('.npmrc'))),
    lockfile: lockfile && at(lockfile),
    patterns,
    leavesMembers: isListedByLerna && patterns.length > 0,
  };
  return { ...manager, linksRanges: kind.linksRanges?.(manager) ?? true };
}

/** A file that does not parse is reported when the graph is read, and only where it looks like a workspace's. */
export async function listsMembers(revision: Revision, root: string): Promise<boolean> {
  try {
    return Boolean((await readManager(revision, root))?.patterns.length);
  } catch (error) {
    if (!(error instanceof MonosparseError) || error.exitCode !== ExitCode.usage) throw error;
    const manifest = await readTextAt(revision, childOf(root, 'package.json'));
    return (
      manifest.includes('"workspaces"') ||
      [PNPM_WORKSPACE, 'lerna.json'].some((name) => revision.isFile(childOf(root, name)))
    );
  }
}
