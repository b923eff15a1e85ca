// A Rush command line: which projects it would touch, and how to run it.
import type { ProjectGraph } from '../../core/model/graph';
import { SELECTORS, type Selector, type SelectorName } from '../../core/model/selection';
import { reachFrom } from '../../core/model/selectors';
import { objectAt } from '../../core/profiles/json';
import { exists } from '../../core/support/disk';
import { hasFlag, takeFlag } from '../../core/support/flags';
import { childOf } from '../../core/support/paths';
import { findProgram } from '../../core/support/programs';
import { asList, asObject, textsIn, type Json } from '../../core/support/values';
import type { Select, ToolCommand, Touched, Workspace } from '../../core/workspace/tool';
import { cannotLeaveOut } from '../common/launchers';
import { programIndex } from '../managers/launched';

const SHORT_FLAGS: Partial<Record<SelectorName, string>> = {
  '--to': '-t',
  '--to-except': '-T',
  '--from': '-f',
  '--only': '-o',
  '--impacted-by': '-i',
  '--impacted-by-except': '-I',
};
/** These read only what the skeleton holds. */
const ON_THE_SKELETON =
  /^(add|change|check|install|install-autoinstaller|link|list|purge|remove|setup|unlink|update|update-autoinstaller|sparse-.*|-.*|)$/;
/** What these write leaves the repository, or goes into its history. */
const SHIPPING_COMMANDS: readonly string[] = ['publish', 'version', 'deploy'];

/** The Rush on PATH, which hands over to the version that rush.json names, or else the repository's own script. */
export function rushProgram({ pathTo }: Workspace): string[] {
  const script = pathTo('common/scripts/install-run-rush.js');
  return findProgram('rush') !== undefined || !exists(script) ? ['rush'] : [process.execPath, script];
}

function takeSelectors(args: readonly string[]): { selectors: Selector[]; rest: readonly string[] } {
  let rest = args;
  const selectors = SELECTORS.flatMap((selector) => {
    const taken = takeFlag(rest, [selector, SHORT_FLAGS[selector] ?? selector]);
    rest = taken.rest;
    return taken.values.map((argument) => ({ selector, argument }));
  });
  return { selectors, rest };
}

export function readConfig({ revision, workspaceRoot }: Workspace, name: string): Promise<Json> {
  return objectAt(revision, childOf(workspaceRoot, name));
}

/** Undefined for a command of Rush's own, or of a plugin. */
async function declaredKindOf(workspace: Workspace, command: string): Promise<unknown> {
  const { commands } = await readConfig(workspace, 'common/config/rush/command-line.json');
  const kind = asList(commands)
    .map(asObject)
    .find(({ name }) => name === command)?.commandKind;
  return ['build', 'rebuild'].includes(command) ? 'bulk' : kind;
}

async function publishedProjects(workspace: Workspace, args: readonly string[]): Promise<string[]> {
  const [policy] = takeFlag(args, ['--version-policy']).values;
  // The policy narrows what is packed, but not what change files or a bump reach.
  const isNarrowed = policy !== undefined && hasFlag(args, '--include-all');
  return asList((await readConfig(workspace, 'rush.json')).projects)
    .map(asObject)
    .filter(({ shouldPublish, versionPolicyName }) =>
      isNarrowed ? versionPolicyName === policy : shouldPublish || versionPolicyName,
    )
    .map(({ packageName }) => String(packageName));
}

async function deployedProjects(workspace: Workspace, args: readonly string[], graph: ProjectGraph): Promise<string[]> {
  const [scenario] = takeFlag(args, ['--scenario', '-s']).values;
  const config = await readConfig(workspace, `common/config/rush/deploy${scenario ? `-${scenario}` : ''}.json`);
  const named = takeFlag(args, ['--project', '-p']).values;
  const settings = asList(config.projectSettings).map(asObject);
  const reached = new Set(named.length > 0 ? named : textsIn(config.deploymentProjectNames));
  for (const name of reached) {
    const extra = textsIn(settings.find(({ projectName }) => projectName === name)?.additionalProjectsToInclude);
    [...graph.dependenciesOf(name), ...extra].forEach((next) => reached.add(next));
  }
  return [...reached].filter((name) => graph.get(name));
}

export async function readRushCommand(
  workspace: Workspace,
  words: readonly string[],
): Promise<ToolCommand | undefined> {
  const at = programIndex(words, ['rush', 'install-run-rush']);
  if (at === -1) return undefined;
  const start = words[0] === 'rush' ? rushProgram(workspace) : words.slice(0, at + 1);
  const args = words.slice(at + 1);
  const command = args.find((word) => !word.startsWith('-')) ?? '';
  const isLooking = ON_THE_SKELETON.test(command) || hasFlag(args, '--help', '-h');
  const kind = isLooking ? undefined : await declaredKindOf(workspace, command);
  const isBulk = kind === 'bulk' || kind === 'phased';
  const tasksOf = (projects: readonly string[]): Touched => projects.map((project) => ({ project, target: command }));
  const { selectors, rest } = takeSelectors(args);
  const selected = async (graph: ProjectGraph, select: Select): Promise<string[]> =>
    selectors.length > 0 ? select(selectors) : graph.names;
  return {
    words: () => [...start, ...args],
    needsPackages: isBulk || (command === 'deploy' && !isLooking),
    ships: SHIPPING_COMMANDS.includes(command),
    isHarmless: isLooking || (kind === undefined && !SHIPPING_COMMANDS.includes(command)),
    async touched(graph, select) {
      if (isLooking) return [];
      if (command === 'deploy') return tasksOf(await deployedProjects(workspace, args, graph));
      if (SHIPPING_COMMANDS.includes(command)) return tasksOf(await publishedProjects(workspace, args));
      return isBulk ? tasksOf(await selected(graph, select)) : 'everything';
    },
    async without(absent, graph, select) {
      if (!isBulk && !isLooking) throw cannotLeaveOut(words);
      const projects = isBulk ? await selected(graph, select) : [];
      const heldUp = reachFrom(
        graph,
        projects.filter((name) => absent.has(name)),
        'consumer',
      );
      const skipped = projects.filter((name) => heldUp.has(name));
      if (skipped.length === 0) return { words: [...start, ...args], skipped };
      const only = projects.filter((name) => !heldUp.has(name)).flatMap((name) => ['--only', name]);
      return { words: only.length > 0 ? [...start, ...rest, ...only] : undefined, skipped };
    },
  };
}
