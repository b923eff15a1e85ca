// What a command line needs that is not here. `run` asks the tools the same, and borrows the answer.
import { sparseCheckoutAt } from '../../core/git/checkout-at';
import { ProjectGraph, type Project, type WorkspaceKind } from '../../core/model/graph';
import { reachFrom } from '../../core/model/selectors';
import { isTaskBlocked, presenceOf, type Presence } from '../../core/presence/presence';
import { selectIn } from '../../core/selection/evaluate';
import { isFailedStep } from '../../core/support/errors';
import { resolveInside } from '../../core/support/paths';
import { unique } from '../../core/support/text';
import type { IsServed, ToolCommand, Touched, Workspace } from '../../core/workspace/tool';
import type { Shortfall } from './messages';
import { namesOnlyWhatIsHere } from './named-paths';
import type { Guard, GuardRecord } from './record';

export type Lack = Pick<Shortfall, 'lacking' | 'readsAnything' | 'canSkip' | 'hasOldGraph'>;

/** A tool that cannot say what it would run may run anything. */
export async function touchedBy(
  workspace: Workspace,
  command: ToolCommand | undefined,
  isServed?: IsServed,
): Promise<Touched> {
  const { graph, unknownGraph } = await workspace.projects();
  if (!command || command.lacksTool || unknownGraph) return 'everything';
  return command.touched(graph, selectIn(workspace), isServed).catch((error: unknown) => {
    if (isFailedStep(error)) return 'everything';
    throw error;
  });
}

/** Undefined where all is here. `presence` has the projects that are not whole. */
export function lackAmong(
  touched: Touched,
  presence: ReadonlyMap<string, Presence>,
  tool: WorkspaceKind,
): Lack | undefined {
  if (touched === 'everything') return { lacking: [...presence.values()], readsAnything: true };
  const lacking = touched.flatMap(({ project, target, isBuildStep }) => {
    const found = presence.get(project);
    if (isBuildStep && found?.state === 'buildable') return [];
    return found && isTaskBlocked(found, target, tool) ? found : [];
  });
  return lacking.length > 0 ? { lacking: unique(lacking) } : undefined;
}

/** Undefined where the command may start. */
export async function findLack(
  workspace: Workspace,
  record: GuardRecord,
  words: readonly string[],
): Promise<Lack | undefined> {
  const { repo, revision, tool } = workspace;
  const [{ layout }, { tree }] = [repo, revision];
  const command = await tool.readCommand?.(workspace, words);
  if (!layout || command?.isHarmless) return undefined;
  const { graph, unknownGraph, lacksTargets } = await workspace.projects();
  const presence = unknownGraph
    ? new Map(record.members.map((member) => [member.name, member]))
    : presenceOf(graph, tree, layout, record.held);
  // Asking the tool takes seconds, and is needless for whole projects, unless a dependency lacks what its tests need.
  const named = command?.named?.(graph);
  const reached = [...reachFrom(graph, named ?? [], 'dependency').keys()];
  const lacking = reached.flatMap((name) => presence.get(name) ?? []);
  const isInDoubt = lacking.some(({ state }) => lacksTargets || state === 'buildable');
  if (named?.every((name) => !presence.has(name)) && !isInDoubt) return undefined;
  const isServed = async (inner: readonly string[], folder: string): Promise<boolean> =>
    inner.includes('nx')
      ? tool.kind === 'nx' && !(await findLack(workspace, record, inner.slice(inner.indexOf('nx'))))
      : namesOnlyWhatIsHere(inner, folder, { graph, tree, layout });
  const lack = lackAmong(await touchedBy(workspace, command, isServed), presence, tool.kind);
  return (
    lack && { ...lack, ...(command?.ships && { canSkip: false }), hasOldGraph: lacksTargets && command !== undefined }
  );
}

/**
 * For a plugin, which has the tool's own projects at hand. Their roots start at `folder`, the workspace's. Undefined in a
 * full checkout, at no cost. A worktree that plain Git has made sparse has no guard, and nothing counts as selected there.
 */
export async function presenceAt(
  folder: string,
  guard: Guard | undefined,
  projects: () => readonly Project[],
): Promise<Map<string, Presence> | undefined> {
  const checkout = await sparseCheckoutAt(folder);
  if (!checkout) return undefined;
  const { repo, tree, layout } = checkout;
  const rooted = projects().map((project) => ({
    ...project,
    root: resolveInside(repo.prefix, project.root) ?? project.root,
  }));
  const graph = new ProjectGraph({ kind: 'folders', root: repo.prefix, projects: rooted });
  return presenceOf(graph, tree, layout, guard?.record.held ?? []);
}
