// From a selection to a plan with all its reasons, at one revision. Nothing here is cached or changed.
import { promisorRemotes, sameOnDisk } from '../git/objects';
import { withIgnoreCase } from '../git/repository';
import { gitArgument, type ArgumentContext } from '../model/arguments';
import {
  chooseProjects,
  isFilesAlone,
  type Choice,
  type Reason,
  type ReasonedRegion,
  type Request,
  type RequestSelector,
} from '../model/assemble';
import type { Project, ProjectGraph } from '../model/graph';
import { Layout } from '../model/layout';
import { describeSelector, type Selection, type Selector } from '../model/selection';
import type { ProjectNeed } from '../needs/need';
import type { PackageUse } from '../needs/packages';
import type { Revision } from '../revision/revision';
import { failure, type MonosparseError } from '../support/errors';
import { closestIn, parentOf } from '../support/paths';
import { sortedUnique } from '../support/text';
import { checkHasProjects, workspaceOf } from '../workspace/open-workspace';
import { noProjects, type Projects } from '../workspace/projects';
import { withStandalone } from '../workspace/standalone';
import type { Workspace } from '../workspace/tool';
import { changedProjects, gitSelectorChanges } from './affected';
import { IMPORTED } from './imported';
import { planOfLayout, type Plan } from './plan';
import { askedRequests, BORROWER, ROOT_PACKAGE, unaskedRequests } from './requests';
import { chooseShape, describeShape, type Shape } from './shape';
import { applyShard, targetProjects } from './shard';
import { planWithNeeds, type SkipsSource } from './with-needs';

/** A plan that was worked out just now, and so can say why it holds each part. */
export interface ReasonedPlan extends Plan {
  fileCount: number;
  shape: Shape;
  regions: readonly ReasonedRegion[];
  held: readonly Project[];
  graph: ProjectGraph;
  /** The selected projects. */
  projects: ReadonlyMap<string, Reason>;
  /** The projects that are there only for a loan. */
  borrowed: ReadonlyMap<string, Reason>;
  /** The projects that every checkout holds. */
  standing: ReadonlyMap<string, Reason>;
  /** The projects that are there only because files import them. */
  imported: ReadonlyMap<string, Reason>;
  /** The selected projects, less those that `--affected` takes only so that the rest builds. */
  targets: string[];
  /** Under `--shard`, the own projects of every part. */
  parts?: string[][];
  needs: readonly ProjectNeed[];
  uses: readonly PackageUse[];
  /** The selectors of the recorded selection that name nothing at this revision. */
  lost: readonly RequestSelector[];
  requests: readonly Request[];
  /** Undefined for a selection of files alone, which never loads the projects. */
  loaded?: Projects;
  /** Whether the plan can change without a change to any file that it was read from. */
  dependsOnHistory: boolean;
}

export function lossWarning({ file, ...selector }: RequestSelector): string {
  const cure = file === undefined ? '--profile or --no-profile starts a new selection' : `Correct ${file}`;
  return `${describeSelector(selector)} names nothing at this revision, so the checkout goes on without it. ${cure}.`;
}

async function editedProfiles({ repo, revision }: Workspace, requests: readonly Request[]): Promise<string[]> {
  if (!revision.isWorkingTree) return [];
  const files = sortedUnique(requests.flatMap((request) => request.profileFiles));
  const same = await sameOnDisk(repo, revision.tree.entriesAt(files));
  return files.filter((file) => !same.has(file));
}

/** The projects changed since each REF that a `git:REF` selector names. */
async function changesSinceRefs(workspace: Workspace, requests: readonly Request[]): Promise<Map<string, string[]>> {
  const refs = requests.flatMap((request) => request.selectors.flatMap(({ argument }) => gitArgument(argument) ?? []));
  const changedSince = new Map<string, string[]>();
  for (const ref of new Set(refs)) {
    changedSince.set(ref, await changedProjects(workspace, await gitSelectorChanges(workspace, ref)));
  }
  return changedSince;
}

/** A name that is gone is an error if the user has just typed it, in a flag or in a profile, and otherwise a warning. */
async function chooseAll(
  workspace: Workspace,
  { earlier }: Selection,
  requests: readonly Request[],
  context: ArgumentContext,
): Promise<{ choices: Choice[]; lost: RequestSelector[] }> {
  const lost = new Map<RequestSelector, MonosparseError>();
  const wasChosenEarlier = ({ profileFiles: [file] }: Request, selector: Selector): boolean =>
    (file === undefined
      ? earlier?.selectors.some((other) => describeSelector(other) === describeSelector(selector))
      : earlier?.profiles.some((name) => workspace.profiles.fileOf(name) === file)) ?? false;
  const choices = requests.map((request) =>
    chooseProjects(request, context, (selector, error) => {
      const isExcused = error.message.includes('There is no ') && wasChosenEarlier(request, selector);
      if (isExcused) lost.set(selector, error);
      return isExcused;
    }),
  );
  const edited = lost.size > 0 ? await editedProfiles(workspace, requests) : [];
  for (const [selector, error] of lost) {
    if (edited.includes(selector.file ?? '')) throw error;
    workspace.warnings.push(lossWarning(selector));
  }
  return { choices, lost: [...lost.keys()] };
}

/** The files of these projects beyond their top level, which the default skeleton has anyway. */
function filesAdded({ tree }: Revision, graph: ProjectGraph, layout: Layout, names: readonly string[]): number {
  const files = tree.unrecorded();
  const counts = names.map((name) => {
    const root = graph.rootOf(name);
    const nested = graph.rootsBeneath(root).filter((inner) => graph.ownerOf(parentOf(inner))?.name === name);
    const atTop = files.children(root).entries.filter(({ path }) => layout.holds(path)).length;
    return nested.reduce((rest, inner) => rest - layout.countIn(files, inner), layout.countIn(files, root) - atTop);
  });
  return counts.reduce((sum, one) => sum + one, 0);
}

/** Skips the sources that a partial clone may not have. */
export function unfetchedSources({ session: { repo }, isWorkingTree }: Revision): SkipsSource {
  const isPartial = promisorRemotes(repo).length > 0;
  return (file) => isPartial && !(isWorkingTree && repo.layout?.holds(file));
}

/** The plan may be `incomplete`. */
export async function workOutPlanSoFar(
  selection: Selection,
  revision: Revision,
  skips?: SkipsSource,
): Promise<ReasonedPlan> {
  const { asked, loan } = selection;
  const warnings: string[] = [];
  const workspace = { ...(await workspaceOf(revision)), warnings };
  const own = await askedRequests(workspace, asked);
  const requests = [...own, ...(await unaskedRequests(workspace, selection, own))];
  const wantsProjects =
    asked.shard !== undefined || requests.some(({ selectors, changed }) => selectors.length > 0 || changed);
  if (wantsProjects) checkHasProjects(workspace);
  const loaded = isFilesAlone(requests) ? undefined : await workspace.projects();
  const known = loaded ?? noProjects(workspace.workspaceRoot);
  const graph = known.unknownGraph ? known.graph : await withStandalone(revision, known.graph, own);
  const projects = { ...known, graph };
  const unknown = wantsProjects ? projects.unknownGraph : undefined;
  const changedSince = await changesSinceRefs(workspace, requests);
  const { choices, lost } = unknown
    ? { choices: requests.map((request): Choice => ({ request, projects: new Map() })), lost: [] }
    : await chooseAll(workspace, selection, requests, { graph, changedSince });
  const ownChoices = choices.slice(0, own.length);
  const sharded = asked.shard && applyShard(asked.shard, graph, revision.tree, ownChoices);
  // The root package only depends on its projects, so none of them is wanted for its own sake.
  const unasked = choices
    .slice(own.length)
    .map((one) => (one.request.origin === ROOT_PACKAGE ? { ...one, aims: undefined } : one));
  const shape = await chooseShape(workspace, selection, projects);
  const parts = await planWithNeeds(
    revision,
    projects,
    [...(sharded?.choices ?? ownChoices), ...unasked],
    shape,
    skips,
  );
  const { needs, uses, absentFixtures, absentImports, absentForChores, filesAs } = parts;

  const layout = loan?.everything ? Layout.FULL : withIgnoreCase(workspace.repo, parts.layout);
  const fileCount = layout.countIn(revision.tree.unrecorded());
  const chosenBy = (isMeant: (origin: string) => boolean): Map<string, Reason> =>
    new Map([...parts.projects].filter(([, { origin }]) => isMeant(origin)));
  const selected = chosenBy((origin) => ![BORROWER, ROOT_PACKAGE, IMPORTED].includes(origin));
  const standing = chosenBy((origin) => origin === ROOT_PACKAGE);
  const ofRoot = [...standing.keys()].sort();
  const imported = chosenBy((origin) => origin === IMPORTED);
  // A project in a folder that was asked for is installed too.
  const folders = new Set(requests.flatMap((request) => request.includeFolders));
  const isHeld = ({ name, root }: Project): boolean =>
    parts.projects.has(name) || (closestIn(folders, root) !== undefined && layout.holdsWhole(root));
  const missedByTests = new Map([...absentImports, ...absentFixtures]);
  const { hooks, sparseIndex } = workspace.settings;
  revision.facts.save();
  return {
    ...planOfLayout(revision, layout, selection),
    fileCount,
    shape,
    regions: parts.regions,
    projectRoots: new Map(
      graph.projects
        .filter(({ root }) => root !== graph.root)
        .map(({ root, name, packageName }) => [root, [packageName ?? name]]),
    ),
    narrowed: parts.narrowed,
    initSubmodules: true,
    settings: { hooks, sparseIndex },
    summary: {
      projects: [...selected.keys()].sort(),
      projectsInWorkspace: graph.projects.length,
      importedProjects: [...imported.keys()].sort(),
      rootDependencies: { projects: ofRoot, files: filesAdded(revision, graph, layout, ofRoot) },
      ...(asked.shard && { shard: { ...asked.shard, projects: sharded?.parts[asked.shard.index - 1] ?? [] } }),
      ...describeShape(shape, fileCount, filesAs),
      withoutFixtures: loan?.everything ? [] : [...absentFixtures.keys()].sort(),
      withoutTestImports: loan?.everything ? [] : [...absentImports.keys()].sort(),
    },
    held: graph.projects.filter(isHeld).map((one) => ({
      ...one,
      missedByTests: missedByTests.get(one.name),
      missedByChores: absentForChores.get(one.name),
    })),
    warnings: [...warnings, ...parts.warnings],
    incomplete: unknown && failure(unknown.message, unknown.hint),
    graph,
    projects: selected,
    borrowed: chosenBy((origin) => origin === BORROWER),
    standing,
    imported,
    targets: sortedUnique(targetProjects(graph, ownChoices)),
    parts: sharded?.parts,
    needs,
    uses,
    lost,
    requests,
    loaded,
    isFromOldGraph: wantsProjects && (projects.askedAt ?? revision.commit) !== revision.commit,
    dependsOnHistory: Boolean(asked.affected) || changedSince.size > 0 || projects.askedAt !== undefined,
  };
}

/** Fails where the projects cannot be known. */
export async function workOutPlan(
  selection: Selection,
  revision: Revision,
  skips?: SkipsSource,
): Promise<ReasonedPlan> {
  const plan = await workOutPlanSoFar(selection, revision, skips);
  if (plan.incomplete) throw plan.incomplete;
  return plan;
}
