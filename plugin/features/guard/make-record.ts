// Works out the guard's record from the workspace.
import { CI_SETTING } from '../../core/git/own-settings';
import { largeFixtures } from '../../core/model/fixtures';
import { isGlob } from '../../core/model/globs';
import { ProjectGraph } from '../../core/model/graph';
import type { Layout } from '../../core/model/layout';
import { absentTasksOf, type Selection } from '../../core/model/selection';
import { commandsIn } from '../../core/needs/shell-commands';
import { presenceOf, type HeldProject, type Presence } from '../../core/presence/presence';
import { pathInside } from '../../core/support/disk';
import { baseName, childOf, isWithin, parentOf, relativeTo } from '../../core/support/paths';
import { foldersOnPath, programIn } from '../../core/support/programs';
import { unique } from '../../core/support/text';
import { asObject, asText, textsIn, type Json } from '../../core/support/values';
import type { Workspace } from '../../core/workspace/tool';
import { readManager } from '../../tools/managers/detect';
import type { Manager } from '../../tools/managers/manager';
import { readManifestsIn, readPackages } from '../../tools/managers/members';
import { buildsOnInstall, buildsThatTest, hasOwnShell } from '../../tools/managers/scripts';
import { MEMBER_FILES } from '../../tools/managers/skeleton';
import type { GuardedMember, GuardRecord, ScriptRunner } from './record';
import { INSTALL_EVENTS, RUNNER_SCRIPTS } from './shim';
import { teamGuardFile } from './team-loader';

const BUILT_IN =
  /^(cd|echo|exit|export|set|test|true|false|if|for|while|case|then|do|done|fi|else|printf|source|exec|trap|unset)$/;
const RUNNER_CONFIGS = ['nx.json', 'turbo.json', 'turbo.jsonc', 'lerna.json'];

/** The programs that the scripts start with, or `node` alone where the guard sees the shell itself. */
function programsOf(scripts: readonly string[], isShellHidden: boolean): string[] {
  if (scripts.length === 0) return [];
  const first = isShellHidden ? scripts.flatMap((text) => commandsIn(text).map(([program = '']) => program)) : [];
  return unique(['node'], first).filter((name) => /^\w[\w.-]*$/.test(name) && !BUILT_IN.test(name));
}

/** False only where the manifest's `files` plainly lead elsewhere. The folders start at the package. */
function mayPack({ files }: Json, folders: readonly string[]): boolean {
  const tops = textsIn(files).flatMap((entry) => (entry.startsWith('!') ? [] : (/[^./][^/]*/.exec(entry)?.[0] ?? '*')));
  return tops.length === 0 || tops.some((top) => isGlob(top) || folders.some((folder) => isWithin(top, folder)));
}

/** Until the tool can be asked for its projects, the manager's members stand in for them. */
async function graphToGuard(workspace: Workspace): Promise<ProjectGraph> {
  const { graph, unknownGraph } = await workspace.projects();
  if (!unknownGraph) return graph;
  const { members = [] } = (await readPackages(workspace.revision, graph.root)) ?? {};
  const projects = members.map(({ folder, manifest }) => ({
    name: asText(manifest.name) ?? folder,
    root: folder,
    tags: [],
    dependencies: [],
  }));
  return new ProjectGraph({ kind: graph.kind, root: graph.root, projects });
}

async function guardedMembers(
  { revision }: Workspace,
  graph: ProjectGraph,
  layout: Layout,
  lacking: readonly Presence[],
  manager: Manager | undefined,
): Promise<GuardedMember[]> {
  const isOnDisk = (file: string): boolean => layout.holds(file) && revision.isFile(file);
  const hasManifest = (root: string): boolean => MEMBER_FILES.some((name) => isOnDisk(childOf(root, name)));
  const seen = lacking.filter(({ root }) => root !== graph.root && hasManifest(root));
  const roots = seen.map(({ root }) => root);
  const manifests = await readManifestsIn(revision, roots);
  return seen.flatMap((presence) => {
    const { name, root, state, missingFile } = presence;
    const [manifest, project] = [manifests.get(root), graph.get(name)];
    if (!manifest || !project) return [];
    const fixtures = (): string[] => largeFixtures(revision.tree, graph, project).map((one) => relativeTo(root, one));
    const lacksOwnFiles = state !== 'testable' && isWithin(root, missingFile);
    return {
      ...presence,
      programs: programsOf(textsIn(Object.values(asObject(manifest.scripts))), !!manager && hidesShell(manager)),
      testingBuilds: state === 'buildable' ? buildsThatTest(manifest) : [],
      canPack: !lacksOwnFiles || (state === 'buildable' && !mayPack(manifest, fixtures())),
      canInstall: !buildsOnInstall(manifest),
    };
  });
}

const looksUpShell = (manager: Manager): boolean => manager.kind.scripts.looksUpShell?.(manager) ?? false;

/** Whether the manager starts a shell that no shim can replace, so that only a script's programs can be guarded. */
const hidesShell = (manager: Manager): boolean => manager.kind.scripts.front === 'path' && !looksUpShell(manager);

function scriptRunnerOf(manager: Manager): ScriptRunner {
  const { front, ownFolder, shellVariable } = manager.kind.scripts;
  const { program } = manager.kind;
  return { program, front, ownFolder, shellVariable: hasOwnShell(manager) ? undefined : shellVariable };
}

/** The root is guarded for its own scripts, and for a task runner without our plugin that its install is going to bring. */
function rootPrograms(workspace: Workspace, manager: Manager, hasPlugin: boolean): string[] | undefined {
  const { repo, revision, workspaceRoot } = workspace;
  const scripts = Object.entries(asObject(manager.manifest.scripts)).filter(([name]) => !INSTALL_EVENTS.includes(name));
  const hasRunner =
    !hasPlugin && manager.lockfile && RUNNER_CONFIGS.some((name) => revision.isFile(childOf(workspaceRoot, name)));
  if (scripts.length === 0 && !hasRunner) return undefined;
  if (!hidesShell(manager)) return [];
  // Only the system's programs get a shim, since a program that a package brings lies where its shim would.
  const system = foldersOnPath().filter((folder) => pathInside(repo.root, folder) === undefined);
  const programs = programsOf(textsIn(scripts.map(([, text]) => text)), true);
  return programs.filter((name) => !(name in RUNNER_SCRIPTS) && programIn(system, name) !== undefined);
}

const LISTS_NOTHING = ['*.md', '*package.json', '*package-lock.json', '*lerna.json', '.github'];

/** Matches the folder's name as a whole string, and a wildcard for all in it. Git and JavaScript read it alike. */
function listingOf(folder: string): string {
  const name = baseName(folder).replace(/[^\w-]/g, '.');
  return `['"\`/]${name}/?['"\`]([^:]|$)|${name}/[*]/?(['"\` ;)]|$)`;
}

/**
 * `npm ci` empties the node_modules of the root and of each member, but not those of the folders between, which are on a
 * script's PATH too. So these get a shim, unless some program lists the folder and would take ours for a member.
 */
async function shimFoldersFor(workspace: Workspace, manager: Manager, members: GuardedMember[]): Promise<string[]> {
  const { repo, workspaceRoot } = workspace;
  const scripts = textsIn(manager.manifest.scripts);
  const parents = unique(members.flatMap(({ root, programs }) => (programs.length > 0 ? parentOf(root) : [])));
  const isListed = async (folder: string): Promise<boolean> => {
    const skipped = [...LISTS_NOTHING.map((name) => `:(exclude)${name}`), `:(exclude,literal)${folder}`];
    const { exitCode } = await repo.git.attempt(['grep', '-qIE', '-e', listingOf(folder), '--', ...skipped]);
    return exitCode !== 1 || scripts.some((text) => new RegExp(listingOf(folder)).test(text));
  };
  const found: string[] = [];
  for (const folder of parents) if (folder !== workspaceRoot && !(await isListed(folder))) found.push(folder);
  return found;
}

export async function makeRecord(
  workspace: Workspace,
  selection: Selection,
  layout: Layout,
  held: readonly HeldProject[],
): Promise<Omit<GuardRecord, 'key' | 'basis' | 'program' | 'missingFile'>> {
  const { repo, revision, tool, settings, workspaceRoot } = workspace;
  const { tree } = revision;
  const guardsScripts = settings.scriptGuard !== false && tool.kind !== 'folders';
  const manager = guardsScripts && tool.kind !== 'rush' ? await readManager(revision, workspaceRoot) : undefined;
  const { hasPlugin = false, checkoutCommand } = await workspace.projects();
  const graph = await graphToGuard(workspace);
  const presence = presenceOf(graph, tree, layout, held);
  const members = await guardedMembers(workspace, graph, layout, [...presence.values()], manager);
  const hasLoader = (await teamGuardFile(workspace)) !== undefined;
  const heldNames = new Set(held.map(({ name }) => name));
  return {
    workspace: workspaceRoot,
    tool: tool.kind,
    hasPlugin,
    checkoutCommand,
    policy: absentTasksOf(selection, settings, repo.config.flag(CI_SETTING)),
    manager:
      guardsScripts && tool.kind === 'rush'
        ? { program: 'rushx', front: 'member shell' }
        : manager && scriptRunnerOf(manager),
    looksUpShell: manager !== undefined && looksUpShell(manager),
    hasLoader,
    rootPrograms: manager && rootPrograms(workspace, manager, hasPlugin),
    held: held.map(({ name, missedByTests, missedByChores }) => ({ name, missedByTests, missedByChores })),
    members,
    shimFolders:
      manager?.kind.scripts.wipesPackages && !hasLoader ? await shimFoldersFor(workspace, manager, members) : [],
    flat: graph.projects.flatMap(({ name, root }) =>
      heldNames.has(name) || presence.has(name) || tree.children(root).folders.length > 0 ? [] : root,
    ),
  };
}
