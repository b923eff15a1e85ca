// From a selection to a plan, at one revision.
import { sameOnDisk } from '../git/objects';
import { asGitMatches } from '../git/sparse';
import { gitArgument } from '../planning/arguments';
import type { ProjectGraph } from '../planning/graph';
import { Layout } from '../planning/layout';
import { chooseProjects, isFilesAlone, NO_REQUEST } from '../planning/plan';
import type { Choice, Plan, Reason, Request } from '../planning/plan';
import { describeAffected, describeSelector } from '../planning/selection';
import type { Selection, Selector } from '../planning/selection';
import type { ShardResult } from '../planning/shards';
import { listedFiles } from '../profiles/file-lists';
import { profileRequests } from '../profiles/requests';
import { badInput, failure } from '../support/errors';
import type { MonosparseError } from '../support/errors';
import { inlineList, sortedUnique } from '../support/text';
import { foldersWorkspace } from '../workspaces/folders/tool';
import { WORKSPACE_FILES } from '../workspaces/locate';
import type { Workspace } from '../workspaces/workspace';
import { lossWarning } from './carried';
import type { Carried } from './carried';
import { affectedChanges, changedProjects, gitSelectorChanges } from './changes';
import type { Loan } from './loan';
import { planWithNeeds } from './needs';
import type { Needed } from './needs';
import { applyShard, targetProjects } from './shard';
import type { View } from './view';

export interface Resolved {
  plan: Plan;
  /** The projects that are there only for a loan. The plan's layout holds them, and its `projects` do not. */
  borrowed: ReadonlyMap<string, Reason>;
  /** The same for those that every checkout holds. */
  standing: ReadonlyMap<string, Reason>;
  /** The selected projects, less those that `--affected` takes only so that the rest builds. */
  targets: string[];
  /** Under `--shard`, the own projects of every part. */
  parts?: string[][];
  needs: Needed['needs'];
  /** The selectors of the recorded selection that name nothing at this revision. */
  lost: readonly Request['selectors'][number][];
  requests: readonly Request[];
  workspace: Workspace;
  /** Set when projects were asked for but cannot be known, so that the plan has the skeleton in their place. */
  incomplete?: Workspace['unknownGraph'];
  /** Whether the plan can change without a change to any file it was read from. */
  dependsOnHistory: boolean;
}

const ROOT_PACKAGE = "the root package's dependencies";
const BORROWER = '"monosparse run", which borrowed it';

/** A borrowed project may be gone on another branch. */
async function loanRequest(view: View, loan: Loan): Promise<Request> {
  const { graph } = await view.workspace();
  const projects = loan.everything ? graph.names : loan.projects.filter((name) => graph.get(name));
  const selectors = projects.map((argument): Selector => ({ selector: '--to', argument }));
  return { ...NO_REQUEST, origin: BORROWER, selectors, includeFolders: loan.everything ? [''] : loan.folders };
}

async function requestsOf(view: View, selection: Selection): Promise<Request[]> {
  const requests = await profileRequests(selection.profiles, view.catalog, view.scope);
  const { manifests, affected, folders = [], dropped = [] } = selection;
  // A shard of nothing in particular is one of the whole workspace.
  const isOfAll = selection.shard && !affected && selection.selectors.length + requests.length === 0;
  const selectors = isOfAll
    ? (await view.workspace()).graph.names.map((argument): Selector => ({ selector: '--only', argument }))
    : selection.selectors;
  const listed = await listedFiles(
    { manifests, includeFiles: [] },
    { ...view.scope, bases: [...view.place.homes].reverse() },
  );
  const changes = affected && (await affectedChanges(view, affected));
  const changed = changes && {
    label: describeAffected(affected),
    projects: await changedProjects(view, changes),
    files: changes.files.map((file) => file.path),
  };
  const includeFolders = folders.filter((folder) => folder === '' || view.revision.isFolder(folder));
  for (const folder of folders.filter((one) => !includeFolders.includes(one))) {
    view.warnings.push(
      `The folder ${folder} does not exist at this revision. "--drop ${folder}" takes it out of the selection.`,
    );
  }
  const leftOut = dropped.flatMap((name) => (name.startsWith('/') ? name.slice(1) : []));
  return [...requests, { ...NO_REQUEST, origin: 'the command line', selectors, includeFolders, changed, listed }].map(
    (request) => ({ ...request, excludeFolders: [...request.excludeFolders, ...leftOut], without: dropped }),
  );
}

function checkHasProjects({ place }: View): void {
  if (place.marker !== undefined) return;
  if (place.candidates.length > 1) {
    const hint = 'Name one with "workspace" in .sparse/config.json.';
    throw badInput(
      `Projects cannot be selected: the repository has several workspaces (${inlineList(place.candidates)}).`,
      hint,
    );
  }
  throw badInput(
    `Projects cannot be selected: there is no ${WORKSPACE_FILES} at this revision.`,
    'Use a profile with includeFolders.',
  );
}

/** For an operation that makes no sense without projects. */
export async function requireGraph(view: View): Promise<ProjectGraph> {
  checkHasProjects(view);
  const { graph, unknownGraph } = await view.workspace();
  if (unknownGraph) throw failure(unknownGraph.message, unknownGraph.hint);
  return graph;
}

async function projectsRequest(view: View, origin: string, names: readonly string[]): Promise<Request[]> {
  const { graph } = await view.workspace();
  const selectors = names
    .filter((name) => graph.get(name))
    .map((argument): Selector => ({ selector: '--to', argument }));
  return selectors.length === 0 ? [] : [{ ...NO_REQUEST, origin, selectors }];
}

/** A name in a profile that the user is editing was typed just now too. */
async function editedProfiles({ repo, revision }: View, requests: readonly Request[]): Promise<string[]> {
  const files = sortedUnique(requests.flatMap((request) => request.profileFiles));
  const same = await sameOnDisk(
    repo,
    files.flatMap((file) => revision.tree.entry(file) ?? []),
  );
  return revision.isWorkingTree ? files.filter((file) => !same.has(file)) : [];
}

export async function resolve(
  view: View,
  selection: Selection,
  { loan, earlier, joined = [] }: Carried = {},
): Promise<Resolved> {
  const own = await requestsOf(view, selection);
  const asked = [
    ...own,
    ...(isFilesAlone(own)
      ? []
      : [
          ...(await projectsRequest(
            view,
            'the projects that joined this checkout',
            joined.filter((name) => !selection.dropped?.includes(name)),
          )),
          ...(await projectsRequest(view, ROOT_PACKAGE, (await view.workspace()).standing ?? [])),
        ]),
    ...(loan ? [await loanRequest(view, loan)] : []),
  ];
  const wantsProjects =
    selection.shard !== undefined || asked.some((request) => request.selectors.length > 0 || request.changed);
  if (wantsProjects) checkHasProjects(view);
  const workspace = isFilesAlone(asked) ? foldersWorkspace(view.place.root) : await view.workspace();
  const { graph } = workspace;
  const incomplete = wantsProjects ? workspace.unknownGraph : undefined;
  const changedSince = new Map<string, string[]>();
  for (const ref of new Set(
    asked.flatMap((request) => request.selectors.flatMap(({ argument }) => gitArgument(argument) ?? [])),
  )) {
    changedSince.set(ref, await changedProjects(view, await gitSelectorChanges(view, ref)));
  }
  const lost: { selector: Resolved['lost'][number]; error: MonosparseError }[] = [];
  const wasChosenEarlier = ({ profileFiles: [file] }: Request, selector: Selector): boolean =>
    (file === undefined
      ? earlier?.selectors.some((other) => describeSelector(other) === describeSelector(selector))
      : earlier?.profiles.some((name) => view.catalog.fileOf(name) === file)) ?? false;
  const choices = asked.map((request): Choice => {
    if (incomplete) return { request, projects: new Map() };
    return chooseProjects(request, { graph, changedSince }, (selector, error) => {
      const isExcused = error.message.includes('There is no ') && wasChosenEarlier(request, selector);
      if (isExcused) lost.push({ selector, error });
      return isExcused;
    });
  });
  const edited = lost.length > 0 ? await editedProfiles(view, asked) : [];
  for (const { selector, error } of lost) {
    if (edited.includes(selector.file ?? '')) throw error;
    view.warnings.push(lossWarning(selector));
  }
  const sharded =
    selection.shard && applyShard(selection.shard, graph, view.revision.tree, choices.slice(0, own.length));
  const { plan, needs } = await planWithNeeds(
    view,
    workspace,
    sharded ? [...sharded.choices, ...choices.slice(own.length)] : choices,
  );
  view.warnings.push(...plan.warnings);
  const chosen = (isMeant: (origin: string) => boolean): Map<string, Reason> =>
    new Map([...plan.projects].filter(([, { origin }]) => isMeant(origin)));
  return {
    plan: {
      ...plan,
      projects: chosen((origin) => origin !== BORROWER && origin !== ROOT_PACKAGE),
      layout: loan?.everything ? Layout.FULL : asGitMatches(view.repo, plan.layout),
    },
    borrowed: chosen((origin) => origin === BORROWER),
    standing: chosen((origin) => origin === ROOT_PACKAGE),
    targets: sortedUnique(targetProjects(graph, choices.slice(0, own.length))),
    parts: sharded?.parts,
    needs,
    lost: lost.map(({ selector }) => selector),
    requests: asked,
    workspace,
    incomplete,
    dependsOnHistory: Boolean(selection.affected) || changedSince.size > 0,
  };
}

export function shardResult(selection: Selection | null, resolved: Resolved | undefined): { shard?: ShardResult } {
  const { shard } = selection ?? {};
  return shard ? { shard: { ...shard, projects: resolved?.parts?.[shard.index - 1] ?? [] } } : {};
}
