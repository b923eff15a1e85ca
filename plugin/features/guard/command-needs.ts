// What a command line needs that is not here. `run` asks the tools the same, and borrows the answer.
import type { WorkspaceKind } from '../../core/model/graph';
import { expand, startAt } from '../../core/model/selectors';
import { isHeldUp, presenceOf, type Presence } from '../../core/presence/presence';
import { selectIn } from '../../core/selection/evaluate';
import { isFailedStep } from '../../core/support/errors';
import { unique } from '../../core/support/text';
import type { IsServed, ToolCommand, Touched, Workspace } from '../../core/workspace/tool';
import type { Shortfall } from './messages';
import { namesOnlyWhatIsHere } from './named-paths';
import type { GuardRecord } from './record';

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
    return found && isHeldUp(found, target, tool) ? found : [];
  });
  return lacking.length > 0 ? { lacking: unique(lacking) } : undefined;
}

/** Undefined where the command may start. */
export async function lackOf(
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
  // Asking the tool takes seconds. The plan has brought what these projects need, but for the tests of their dependencies.
  const named = command?.named?.(graph);
  const reached = [...expand(graph, startAt(named ?? []), 'dependency').keys()];
  const isInDoubt = reached.some((name) =>
    lacksTargets ? presence.has(name) : presence.get(name)?.state === 'buildable',
  );
  if (named?.every((name) => !presence.has(name)) && !isInDoubt) return undefined;
  const isServed = async (inner: readonly string[], folder: string): Promise<boolean> =>
    inner.includes('nx')
      ? tool.kind === 'nx' && !(await lackOf(workspace, record, inner.slice(inner.indexOf('nx'))))
      : namesOnlyWhatIsHere(inner, folder, { graph, tree, layout });
  const lack = lackAmong(await touchedBy(workspace, command, isServed), presence, tool.kind);
  return (
    lack && { ...lack, ...(command?.ships && { canSkip: false }), hasOldGraph: lacksTargets && command !== undefined }
  );
}
