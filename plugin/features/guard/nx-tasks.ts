// Stops a run that holds a task of an absent project. Nx calls us before it has a task graph, so we work that out:
// first quickly, taking too many tasks rather than too few, and only where those include an absent project, exactly.
import type { ProjectGraph as NxGraph } from '@nx/devkit';
import { onlyBuilds } from '../../core/model/fixtures';
import { ProjectGraph, type Project } from '../../core/model/graph';
import type { AffectedRange } from '../../core/model/selection';
import { reachFrom } from '../../core/model/selectors';
import { affectedChanges, changedProjects } from '../../core/plan/affected';
import { hasFlag, takeFlag } from '../../core/support/flags';
import { unique } from '../../core/support/text';
import { asObject, asText, textsIn } from '../../core/support/values';
import { requireGraph, withWorkspaceForTool } from '../../core/workspace/open-workspace';
import type { Touched } from '../../core/workspace/tool';
import { programName } from '../../tools/common/launchers';
import { projectsOf } from '../../tools/common/tasks';
import { absentProjects } from '../../tools/nx/absent-projects';
import { readCachedGraph, readNxJson } from '../../tools/nx/installed';
import { kindOfCommand, listOf, namedTask, targetsOf, type NxCommandKind } from '../../tools/nx/nx-arguments';
import { askForTasks, nxTaskRules } from '../../tools/nx/task-graph';
import { lackAmong, presenceAt, type Lack } from './command-needs';
import { findClient, stopClient, type Client } from './nx-client';
import type { Guard } from './record';

const PUBLISH = 'nx-release-publish';

type RanTask = Exclude<Touched, string>[number];

interface Run {
  workspace: string;
  graph: NxGraph;
  client: Client;
}

function projectsIn({ nodes, dependencies }: NxGraph): Project[] {
  return Object.values(nodes).map(({ name, data }) => ({
    name,
    root: data.root,
    tags: [],
    dependencies: (dependencies[name] ?? []).map(({ target }) => target).filter((target) => target in nodes),
  }));
}

function reachedFrom(graph: NxGraph, names: readonly string[], way: 'consumer' | 'dependency'): string[] {
  const projects = new ProjectGraph({ kind: 'nx', root: '', projects: projectsIn(graph) });
  return [...reachFrom(projects, names, way).keys()];
}

/** `nx release` has no `--graph`. With a filter, it publishes dependents too. */
function publishedProjects({ workspace, graph }: Run, args: readonly string[]): string[] {
  const rules = nxTaskRules(workspace, graph);
  const { projects, groups = {} } = readNxJson(workspace).release ?? {};
  const lists = [projects ?? [], ...Object.values(groups).map((group) => group.projects)]
    .map(textsIn)
    .filter((list) => list.length > 0);
  const released = lists.length > 0 ? lists.flatMap((list) => rules.matching(list)) : Object.keys(graph.nodes);
  const wantedGroups = listOf(args, '-g', '--group', '--groups');
  const named = [
    ...rules.matching(listOf(args, '-p', '--projects')),
    ...wantedGroups.flatMap((name) => rules.matching(textsIn(groups[name]?.projects))),
  ];
  const chosen =
    named.length > 0 ? reachedFrom(graph, named, 'consumer').filter((name) => released.includes(name)) : released;
  return projectsOf(rules.tasksFor(chosen, [PUBLISH], named.length === 0));
}

/** The projects that a change touches directly, by the rules that never take fewer than Nx. */
function touchedByChanges(cwd: string, range: AffectedRange): Promise<string[]> {
  return withWorkspaceForTool({ cwd }, async (workspace) => {
    await requireGraph(workspace);
    return changedProjects(workspace, await affectedChanges(workspace, range));
  });
}

type Asked = Record<'projects' | 'targets', string[]>;

/** The projects and targets that the command line asks for, or more. Undefined where it leaves that open. */
async function askedAtMost({ workspace, graph, client }: Run, kind: NxCommandKind): Promise<Asked | undefined> {
  const { args, env } = client;
  const rules = nxTaskRules(workspace, graph);
  if (kind === 'run-one') {
    const task = namedTask(args, (project, target) => graph.nodes[project]?.data.targets?.[target] !== undefined);
    return task && { projects: [task.project], targets: [task.target] };
  }
  let projects = Object.keys(graph.nodes);
  const patterns = listOf(args, '-p', '--projects');
  if (kind === 'run-many' && patterns.length > 0) projects = rules.matching(patterns);
  if (kind === 'affected' && !hasFlag(args, '--files', '--all', '--stdin', '--uncommitted', '--untracked')) {
    const valueOf = (flag: string): string | undefined => takeFlag(args, [flag]).values.pop();
    const [base = env.NX_BASE, head = env.NX_HEAD] = ['--base', '--head'].map(valueOf);
    const nxJson = readNxJson(workspace);
    const defaultBase = nxJson.defaultBase ?? asText(asObject(nxJson.affected).defaultBase) ?? 'main';
    const range = { base: base || process.env.NX_BASE || defaultBase, head: head || undefined };
    projects = reachedFrom(graph, await touchedByChanges(workspace, range), 'consumer');
  }
  const excluded = new Set(rules.matching(listOf(args, '--exclude')));
  const targets = targetsOf(args);
  return targets.length === 0 ? undefined : { projects: projects.filter((name) => !excluded.has(name)), targets };
}

async function lackOfRun(run: Run, lackIn: (tasks: Touched) => Lack | undefined): Promise<Lack | undefined> {
  const program = programName(run.client.script);
  const kind = program === 'nx' || program === 'nxw' ? kindOfCommand(run.client.args) : undefined;
  // Lerna runs tasks through Nx. Any other program that gets here calls Nx's release functions.
  if (kind === 'release' || (kind === undefined && !run.client.script.includes('lerna'))) {
    return lackIn(publishedProjects(run, kind ? run.client.args : []).map((project) => ({ project, target: PUBLISH })));
  }
  // Behind a flag, what looked like another command may be a target, and only Nx can tell.
  if (kind === undefined || (kind === 'other' && !run.client.args[0]?.startsWith('-'))) return undefined;
  const asked = await askedAtMost(run, kind).catch(() => undefined);
  if ((await absentProjects(run.workspace)).lacksTargets) {
    // Any project that the run reaches may have such a task.
    const projects = reachedFrom(run.graph, asked?.projects ?? Object.keys(run.graph.nodes), 'dependency');
    const targets = asked?.targets ?? [undefined];
    const lack = lackIn(projects.flatMap((project) => targets.map((target) => ({ project, target }))));
    if (lack) return { ...lack, hasOldGraph: true };
  }
  const atMost = asked && nxTaskRules(run.workspace, run.graph).tasksFor(asked.projects, asked.targets);
  if (atMost && !lackIn([...atMost.values()])) return undefined;
  const { args, cwd, env } = run.client;
  const tasks = hasFlag(args, '--stdin') ? undefined : await askForTasks(run.workspace, args, { cwd, env });
  // With no answer, the check after the run has the last word.
  return tasks instanceof Map ? lackIn([...tasks.values()]) : undefined;
}

/** Nx does not tell which of the tasks that ran were steps of a build. */
function asPlanned(workspace: string, graph: NxGraph, ran: readonly RanTask[]): Touched {
  const projects = unique(ran.map(({ project }) => project));
  const targets = projects.flatMap((name) => Object.keys(graph.nodes[name]?.data.targets ?? {}));
  const planned = nxTaskRules(workspace, graph).tasksFor(projects, unique(targets.filter(onlyBuilds)));
  return ran.map((task) => planned.get(`${task.project}:${task.target}`) ?? task);
}

/** Before a run this works its projects out. After one whose tasks could not be known beforehand, `ran` has them. */
export async function guardRun(
  { workspaceRoot: workspace, argv }: { workspaceRoot: string; argv?: string[] },
  guard: Guard | undefined,
  ran?: RanTask[],
): Promise<void> {
  let cached: NxGraph | undefined;
  const graph = (): NxGraph => (cached ??= readCachedGraph(workspace));
  const presence = await presenceAt(workspace, guard, () => projectsIn(graph()));
  if (!presence) return;
  const lackIn = (tasks: Touched): Lack | undefined => lackAmong(tasks, presence, 'nx');
  const client = findClient(workspace, argv);
  const lack = ran
    ? lackIn(ran) && lackIn(asPlanned(workspace, graph(), ran))
    : client && (await lackOfRun({ workspace, graph: graph(), client }, lackIn));
  if (lack) throw await stopClient(lack, client, ran ? undefined : guard);
}
