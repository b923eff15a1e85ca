// Has the Node processes of a command note what they look for, and tells which of that is tracked but absent.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { privatePath } from '../../core/git/repository';
import type { Layout } from '../../core/model/layout';
import { packageOf } from '../../core/needs/packages';
import { resolveModule } from '../../core/needs/resolve';
import {
  exists,
  listFolder,
  lstat,
  pathInside,
  readBytes,
  readText,
  remove,
  writeAtomically,
} from '../../core/support/disk';
import { scriptPath } from '../../core/support/install-location';
import { baseName, parentOf, relativeTo } from '../../core/support/paths';
import { inlineList, shellWord, sortedUnique } from '../../core/support/text';
import type { Workspace } from '../../core/workspace/tool';
import { hasRunner } from '../../core/worktree/loan';
import { installCovers } from '../../tools/managers/install-record';
import { readPackages } from '../../tools/managers/members';
import type { MissKind } from './miss-preload';

type Note = [kind: MissKind, target: string];

/** Beyond this, a command that names each project and folder is no help. */
const NAMED_AT_MOST = 12;

/** The watcher comes by NODE_OPTIONS. A task runner may hash that, and a `.env` file sets it only where it is unset. */
const HEEDS_NODE_OPTIONS: readonly [name: RegExp, content: RegExp][] = [
  [
    /^turbo\.jsonc?$/,
    /"(\w*[eE]nv|dependsOn)"(?<!ThroughEnv")\s*:\s*\[[^\]]*"\$?(NODE_OPTIONS|(N|NO|NOD|NODE|NODE_\w*)?\*)"/,
  ],
  [/^(nx|project|package)\.json$/, /"env"\s*:\s*"NODE_OPTIONS"|"runtime"\s*:\s*".*NODE_OPTIONS/],
  [/^rush-project\.json$/, /"NODE_OPTIONS"/],
  [/^\.env|\.env$/, /^\s*(export\s+)?NODE_OPTIONS\s*=/m],
];

async function heedsNodeOptions(workspace: Workspace): Promise<boolean> {
  const { graph } = await workspace.projects();
  const { root, layout } = workspace.repo;
  const whole = graph.projects.flatMap((project) => (layout?.holdsWhole(project.root) ? project.root : []));
  const files = [graph.root, ...whole]
    .flatMap((folder) => [path.join(root, folder), path.join(root, folder, 'config')])
    .flatMap((folder) => listFolder(folder).map((name) => path.join(folder, name)));
  return files.some((file) =>
    HEEDS_NODE_OPTIONS.some(([name, content]) => name.test(path.basename(file)) && content.test(readText(file) ?? '')),
  );
}

/** A member is often reached through its link in node_modules. */
function throughLinks(file: string): string {
  if (fs.existsSync(file) || path.dirname(file) === file) return fs.realpathSync.native(file);
  return path.join(throughLinks(path.dirname(file)), path.basename(file));
}

/** Where a command has failed, a resolver's probe for a file is the likely cause, and no noise. */
function absentAmong({ repo, revision }: Workspace, layout: Layout, notes: Note[], hasFailed: boolean): string[] {
  const { tree } = revision;
  const found = notes.flatMap(([kind, absolute]) => {
    if (kind === 'package' || (kind === 'probe' && !hasFailed)) return [];
    const inside = pathInside(repo.root, throughLinks(absolute));
    if (inside === undefined || baseName(inside) === '') return [];
    const isFolder = kind === 'read' && tree.isFolder(inside) && !layout.hasFolder(inside);
    const file = kind === 'load' ? resolveModule(tree, inside) : tree.isFile(inside) ? inside : undefined;
    return isFolder ? inside : file !== undefined && !layout.holds(file) ? file : [];
  });
  return sortedUnique(found).filter((name) => !exists(path.join(repo.root, name)));
}

export interface MissWatch {
  /** For the command. */
  env: NodeJS.ProcessEnv;
  /** Call it once the command has ended, and no longer counts as running. Gives files and folders, and the packages that were not found. */
  end(hasFailed: boolean): { missed: string[]; packages: string[] };
}

/** Undefined where nothing is absent, or where watching could change a result. */
export async function watchMisses(workspace: Workspace): Promise<MissWatch | undefined> {
  const { repo } = workspace;
  const { layout } = repo;
  if (!layout || layout.mode === 'full' || (await heedsNodeOptions(workspace))) return undefined;
  // The preload file is never removed, since a daemon that the command starts goes on passing it to its children.
  const [preload = '', log = ''] = ['preload.cjs', 'log'].map((name) => privatePath(repo, 'misses', name));
  const program = fs.readFileSync(scriptPath('miss-preload'), 'utf8');
  if (readText(preload) !== program) writeAtomically(preload, program);
  fs.appendFileSync(log, '');
  const start = lstat(log)?.size;
  const option = `--require ${JSON.stringify(preload)}`;
  const before = process.env.NODE_OPTIONS ?? '';
  return {
    env: { NODE_OPTIONS: before.includes(option) ? before : `${before} ${option}`.trim() },
    end(hasFailed) {
      const text = readBytes(log)?.subarray(start).toString() ?? '';
      if (!hasRunner(repo)) remove(log);
      const notes = sortedUnique(text.split('\n').slice(0, -1)).map((line) => JSON.parse(line) as Note);
      return {
        missed: absentAmong(workspace, layout, notes, hasFailed),
        packages: sortedUnique(notes.flatMap(([kind, name]) => (kind === 'package' ? (packageOf(name) ?? []) : []))),
      };
    },
  };
}

/** What to tell the user of the paths that a command has missed. */
export async function missWarning(workspace: Workspace, missed: readonly string[]): Promise<string> {
  const { graph } = await workspace.projects();
  const { tree } = workspace.revision;
  const flags = missed.map((name) => {
    const owner = graph.ownerOf(name);
    const folder = relativeTo(workspace.repo.prefix, tree.isFolder(name) ? name : parentOf(name));
    return owner && owner.root !== graph.root
      ? `--to ${shellWord(owner.name)}`
      : `--folder ${shellWord(folder || '.')}`;
  });
  const cure =
    sortedUnique(flags).length > NAMED_AT_MOST
      ? 'monosparse run --everything -- COMMAND'
      : `monosparse checkout ${sortedUnique(flags).join(' ')}`;
  return `The command looked for what is tracked but not checked out, so its result may not be a full clone's: ${inlineList(missed)}. To bring that: ${cure}`;
}

/** For a command that has failed. Libraries try optional packages too, so only those count that a whole install has. */
export async function packageWarnings(workspace: Workspace, names: readonly string[]): Promise<string[]> {
  if (names.length === 0) return [];
  const lockfile = await (await readPackages(workspace.revision, workspace.workspaceRoot))?.readLockfile();
  const leftOut = names.filter((name) => {
    const providers = lockfile?.providersOf(name) ?? [];
    return providers.length > 0 && providers.every((folder) => installCovers(workspace, [folder]) === false);
  });
  const warning = `The command looked for packages that the selection's install leaves out: ${inlineList(leftOut)}. To bring them: monosparse install --all`;
  return leftOut.length === 0 ? [] : [warning];
}
