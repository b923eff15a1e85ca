// Which package manager a folder uses, and how it is set.
import { yamlData } from '../../core/needs/parse';
import { decodeText } from '../../core/profiles/decode';
import { objectAt } from '../../core/profiles/json';
import { readOne, type Revision } from '../../core/revision/revision';
import { ExitCode, MonosparseError } from '../../core/support/errors';
import { childOf } from '../../core/support/paths';
import { asObject, asText, textsIn, type Json } from '../../core/support/values';

/** `berry` is Yarn 2 and later, which shares little but its name with Yarn 1. */
export type ManagerName = 'pnpm' | 'yarn' | 'berry' | 'npm' | 'bun';

export interface Manager {
  name: ManagerName;
  /** Relative to the repository. Undefined where none is committed. */
  lockfile?: string;
  /** The root package.json. */
  manifest: Json;
  /** The globs of the members' folders, from the workspace. */
  patterns: string[];
  /** pnpm-workspace.yaml or .yarnrc.yml. */
  settings: Json;
  /** Whether a plain version range takes a member that satisfies it, rather than the registry's package. */
  linksRanges: boolean;
  /** Set where only lerna.json lists the members, so that the manager installs none of them. */
  leavesMembers?: boolean;
}

export const PNPM_WORKSPACE = 'pnpm-workspace.yaml';
export const LOCKFILES: readonly (readonly [string, ManagerName])[] = [
  ['pnpm-lock.yaml', 'pnpm'],
  ['yarn.lock', 'yarn'],
  ['bun.lock', 'bun'],
  ['bun.lockb', 'bun'],
  ['npm-shrinkwrap.json', 'npm'],
  ['package-lock.json', 'npm'],
];

export function declaredManager({ packageManager, devEngines }: Json): { name?: ManagerName; major: number } {
  const engine = asObject([asObject(devEngines).packageManager].flat()[0]);
  const [name, version] = asText(packageManager)?.split('@') ?? [asText(engine.name), asText(engine.version)];
  return { name: LOCKFILES.find(([, known]) => known === name)?.[1], major: Number(/\d+/.exec(version ?? '')?.[0]) };
}

function listedPatterns({ workspaces }: Json): string[] {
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
  const locked = LOCKFILES.filter(([file]) => has(file));
  const name =
    declared.name ?? (has(PNPM_WORKSPACE) ? 'pnpm' : (locked[0]?.[1] ?? (has('.yarnrc.yml') ? 'yarn' : 'npm')));
  const lockfile = locked.find(([, owner]) => owner === name)?.[0];
  const common = { manifest, lockfile: lockfile && at(lockfile) };
  if (name === 'pnpm') {
    const settings = await readYaml(revision, at(PNPM_WORKSPACE));
    const npmrc = decodeText((await readOne(revision, at('.npmrc'))) ?? Buffer.alloc(0));
    const setting = settings.linkWorkspacePackages ?? /^\s*link-workspace-packages\s*=\s*"?(\w+)/m.exec(npmrc)?.[1];
    const linksRanges = setting === undefined ? declared.major < 9 : setting !== false && setting !== 'false';
    return { ...common, name, settings, patterns: textsIn(settings.packages), linksRanges };
  }
  const listed = listedPatterns(manifest);
  // Lerna before 7 kept the list itself.
  const patterns =
    listed.length > 0 || !has('lerna.json') ? listed : textsIn((await objectAt(revision, at('lerna.json'))).packages);
  const leavesMembers = listed.length === 0 && patterns.length > 0;
  if (name === 'yarn' && (declared.major >= 2 || (declared.major !== 1 && has('.yarnrc.yml')))) {
    const settings = await readYaml(revision, at('.yarnrc.yml'));
    return {
      ...common,
      name: 'berry',
      settings,
      patterns,
      leavesMembers,
      linksRanges: settings.enableTransparentWorkspaces !== false,
    };
  }
  return { ...common, name, settings: {}, patterns, leavesMembers, linksRanges: true };
}

/** A file that does not parse is reported when the graph is read, and only where it looks like a workspace's. */
export async function listsMembers(revision: Revision, root: string): Promise<boolean> {
  try {
    return Boolean((await readManager(revision, root))?.patterns.length);
  } catch (error) {
    if (!(error instanceof MonosparseError) || error.exitCode !== ExitCode.usage) throw error;
    const manifest = decodeText((await readOne(revision, childOf(root, 'package.json'))) ?? Buffer.alloc(0));
    return (
      manifest.includes('"workspaces"') ||
      [PNPM_WORKSPACE, 'lerna.json'].some((name) => revision.isFile(childOf(root, name)))
    );
  }
}

/** In Yarn 2 and later a member may list members of its own. */
export function nestedPatterns({ name }: Manager, manifest: Json): string[] {
  return name === 'berry' ? listedPatterns(manifest) : [];
}
