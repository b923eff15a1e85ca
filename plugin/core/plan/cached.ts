// Plans in the cache. One is used again at any revision where what it took from its inputs is the same.
import * as fs from 'node:fs';
import { deserialize, serialize } from 'node:v8';
import { findCached, storeCached, type CacheKey } from '../git/cache';
import { parseDiff, type TreeChange } from '../git/diffs';
import { prefetch } from '../git/objects';
import { CI_SETTING } from '../git/own-settings';
import { withIgnoreCase } from '../git/repository';
import { teamHooksDir } from '../hooks/dispatcher';
import type { ReasonedRegion } from '../model/assemble';
import { ProjectGraph } from '../model/graph';
import { parsePatterns } from '../model/patterns';
import { afterChanges, altersAnswers, DEEP_CONFIG, isAmongSources, SOURCE_FILE } from '../model/questions';
import { describeSelector, type Selection } from '../model/selection';
import type { Answer, Inputs } from '../revision/inputs';
import { changedAnswers } from '../revision/recorder';
import type { Revision } from '../revision/revision';
import { stampOf } from '../support/disk';
import { hashOf } from '../support/hash';
import { scriptPath } from '../support/install-location';
import { closestIn, parentOf, pathsOf } from '../support/paths';
import { unique } from '../support/text';
import type { Installable } from '../workspace/tool';
import { compareFiles, graphBasisOf, sourcesAreAlike, type GraphBasis } from './carry-over';
import { planOfLayout, type Plan } from './plan';
import type { ReasonedPlan } from './work-out';

/** What is stored of a plan. Its layout is kept as its patterns. */
const STORED = [
  'inputs',
  'patterns',
  'fileCount',
  'regions',
  'projectRoots',
  'narrowed',
  'settings',
  'summary',
  'warnings',
  'held',
] as const;
/** The fields that say why a plan holds each part. */
const REASONS = ['projects', 'borrowed', 'standing', 'imported', 'needs', 'requests'] as const;

type Stored = Required<Pick<Plan, (typeof STORED)[number]>> & {
  graphBasis?: GraphBasis;
  /** Most commands have no use for them, so they are unpacked on demand. */
  reasons: Buffer;
  /** The files that have changed since, so that the reasons may give a wrong line in them. */
  moved: readonly string[];
};

/** A plan that can say why it holds each part. */
export type ExplainedPlan = Omit<Plan, 'regions'> & Pick<ReasonedPlan, (typeof REASONS)[number] | 'graph' | 'regions'>;

export interface KeptPlan extends Plan, Pick<Stored, 'moved'> {
  explained(): ExplainedPlan;
}

const picked = <T, K extends keyof T>(whole: T, keys: readonly K[]): Pick<T, K> =>
  Object.fromEntries(keys.map((key) => [key, whole[key]])) as Pick<T, K>;

/** An adapter may keep the parsed manifest on a project, and that cannot be serialized. */
const storable = <T extends Installable>(project: T): T => ({ ...project, manifest: undefined });

/** The name stands for all that a plan depends on beside its inputs, this build of monosparse included. */
function keyOf(selection: Selection, { session: { repo }, commit }: Revision): CacheKey {
  const { asked, joined = [], loan, lean, absentTasks, standsAlone } = selection;
  const { profiles, selectors, manifests, folders, dropped, shard, affected } = asked;
  const settings = [teamHooksDir(repo), repo.config.flag('core.ignoreCase'), repo.config.flag(CI_SETTING)];
  const content = [
    profiles,
    selectors.map(describeSelector),
    manifests,
    folders,
    dropped,
    shard,
    affected,
    joined,
    loan,
  ];
  const basis = [stampOf(scriptPath('monosparse')), repo.gitDir, settings, content, lean, absentTasks, standsAlone];
  return { kind: 'plans', name: hashOf(JSON.stringify(basis)), commit };
}

function store(selection: Selection, revision: Revision, stored: Stored): void {
  storeCached(revision.session.repo, keyOf(selection, revision), (file) => fs.writeFileSync(file, serialize(stored)));
}

export async function cachePlan(plan: ReasonedPlan & Pick<Stored, (typeof STORED)[number]>): Promise<void> {
  const { revision, selection, graph, held } = plan;
  if (!selection || plan.layout.mode === 'full') return;
  const facts = { ...picked(graph, ['kind', 'root']), projects: graph.projects.map(storable) };
  store(selection, revision, {
    ...picked(plan, STORED),
    held: held.map(storable),
    graphBasis: await graphBasisOf(plan),
    reasons: serialize({ ...picked(plan, REASONS), graph: facts }),
    moved: [],
  });
}

function readPlan(file: string): Stored | undefined {
  try {
    return deserialize(fs.readFileSync(file)) as Stored;
  } catch {
    return undefined;
  }
}

/** The counts of files, after these have come or gone. */
function recounted(
  { fileCount, summary, held, projectRoots }: Stored,
  changes: readonly TreeChange[],
): Pick<Stored, 'fileCount' | 'summary'> {
  const gain = (some: readonly TreeChange[]): number =>
    some.reduce((sum, { status }) => sum + Number(status === 'A') - Number(status === 'D'), 0);
  const { projects, files } = summary.rootDependencies;
  const roots = new Set(held.flatMap(({ name, root }) => (projects.includes(name) ? root : [])));
  const ofRoot = changes.filter(
    ({ path }) => roots.has(closestIn(projectRoots, path) ?? '') && !roots.has(parentOf(path)),
  );
  return {
    fileCount: fileCount + gain(changes),
    summary: { ...summary, rootDependencies: { projects, files: files + gain(ofRoot) } },
  };
}

/** The inputs as they are at this revision. */
function carriedOver(
  old: Inputs,
  revision: Revision,
  changed: readonly Answer[],
  changes: readonly TreeChange[],
): Inputs {
  const nameOf = ([lookup, file]: Answer): string => `${lookup} ${file}`;
  const answers = new Map([...old.answers, ...changed].map((answer) => [nameOf(answer), answer]));
  const digests = new Map(old.digests);
  for (const [, file] of changed) digests.set(file, { ...digests.get(file), ...revision.recorder.digestsOf(file) });
  return { ...old, answers: [...answers.values()], digests, questions: afterChanges(old.questions, changes) };
}

/**
 * Undefined where the cache has no plan that holds at this revision. An import that is not committed counts only with
 * `edited`, the files that differ from the commit.
 */
export async function cachedPlan(
  selection: Selection,
  revision: Revision,
  edited: Promise<readonly string[]> = Promise.resolve([]),
): Promise<KeptPlan | undefined> {
  const { repo } = revision.session;
  const entry = await findCached(repo, keyOf(selection, revision));
  const stored = entry && readPlan(entry.file);
  const parsed = stored && ((stored.patterns === repo.patterns && repo.layout) || parsePatterns(stored.patterns, true));
  if (!parsed) return undefined;
  const { inputs } = stored;
  const layout = withIgnoreCase(repo, parsed);
  const changes = parseDiff(entry.diff);
  const asked = new Set(inputs.questions);
  if (altersAnswers(asked, changes)) return undefined;
  const changed = changedAnswers(inputs.answers, revision);
  const held = changes.filter(({ path, isFolder }) => !isFolder && layout.holds(path));
  const isSource = (file: string): boolean => SOURCE_FILE.test(file) && isAmongSources(asked, file);
  const sources = pathsOf(held).filter(isSource);
  // The files that are about to be written are fetched with the sources, so that this stays the only round trip.
  const oids = held.flatMap((change) => change.oids);
  if (sources.length > 0 && !revision.isWorkingTree) await prefetch(repo, oids);
  const compared = await compareFiles(revision, inputs, changed, stored.graphBasis);
  if (!compared) return undefined;
  const unread = (await edited).filter((file) => isAmongSources(asked, file) && !inputs.digests.has(file));
  if (unread.some((file) => DEEP_CONFIG.test(file))) return undefined;
  if (!(await sourcesAreAlike(revision, inputs, sources, unread.filter(isSource)))) return undefined;

  const changedFiles = changed.map(([, file]) => file);
  const kept: Stored = {
    ...stored,
    ...recounted(stored, held),
    inputs: {
      ...carriedOver(inputs, revision, changed, changes),
      ...(compared.hasNewManifest && { id: revision.recorder.inputs().id }),
    },
    moved: unique(stored.moved, changedFiles, sources),
  };
  if (changed.length + sources.length > 0) store(selection, revision, kept);
  revision.facts.save();
  const plan = { ...planOfLayout(revision, layout, selection), ...picked(kept, STORED), initSubmodules: true };
  const explained = (): ExplainedPlan => {
    const reasons = deserialize(stored.reasons) as ExplainedPlan;
    return { ...plan, ...reasons, regions: plan.regions as ReasonedRegion[], graph: new ProjectGraph(reasons.graph) };
  };
  return { ...plan, moved: [...kept.moved, ...unread], explained };
}
