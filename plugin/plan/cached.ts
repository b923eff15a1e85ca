// Plans in the cache. One is used again at any revision where its inputs are the same.
import * as fs from 'node:fs';
import { deserialize, serialize } from 'node:v8';
import { findCached, storeCached, type CacheKey } from '../git/cache';
import { changesLine, parseDiff, type TreeChange } from '../git/diffs';
import { prefetch } from '../git/objects';
import { CI_SETTING } from '../git/own-settings';
import { asGitMatches } from '../git/repository';
import { teamHooksDir } from '../hooks/dispatcher';
import { scriptPath } from '../install-location';
import type { Layout } from '../model/layout';
import { parsePatterns } from '../model/patterns';
import { describeSelector, type Selection } from '../model/selection';
import { blobId, changedSources, NAMING_LINE, touchesInputs, type Inputs } from '../revision/inputs';
import { answersAlike, type Revision } from '../revision/revision';
import { stampOf } from '../support/disk';
import { planOfLayout, type Plan } from './plan';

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
] as const;
type StoredPlan = Required<Pick<Plan, (typeof STORED)[number] | 'held'>>;

/** The name stands for all that a plan depends on beside its inputs, this build of monosparse included. */
function keyOf(
  { asked, joined = [], loan, lean, absentTasks }: Selection,
  { session: { repo }, commit }: Revision,
): CacheKey {
  const basis = [
    stampOf(scriptPath('monosparse')),
    repo.gitDir,
    teamHooksDir(repo),
    repo.config.flag('core.ignoreCase'),
    repo.config.flag(CI_SETTING),
  ];
  const { profiles, selectors, manifests, folders, dropped, shard, affected } = asked;
  const wish = [
    profiles,
    selectors.map(describeSelector),
    manifests,
    folders,
    dropped,
    shard,
    affected,
    joined,
    loan,
    lean,
    absentTasks,
  ];
  return { kind: 'plans', name: blobId(JSON.stringify([basis, wish]), ''), commit };
}

export function cachePlan(plan: Plan & StoredPlan): void {
  const { revision, selection } = plan;
  if (!selection || plan.layout.mode === 'full') return;
  const held = plan.held.map(({ name, root, subspace, isStandalone, missedByTests }) => ({
    name,
    root,
    subspace,
    isStandalone,
    missedByTests,
  }));
  const bytes = serialize({ ...Object.fromEntries(STORED.map((key) => [key, plan[key]])), held });
  storeCached(revision.session.repo, keyOf(selection, revision), (file) => fs.writeFileSync(file, bytes));
}

function readPlan(file: string): StoredPlan | undefined {
  try {
    return deserialize(fs.readFileSync(file)) as StoredPlan;
  } catch {
    return undefined;
  }
}

/** Beyond this many changed sources, one has surely changed an import, and their names would fill a command line. */
const MOST_SOURCES_COMPARED = 200;

async function changesImports(
  { session: { repo }, commit }: Revision,
  from: string,
  { inputs, layout, changes }: { inputs: Inputs; layout: Layout; changes: readonly TreeChange[] },
): Promise<boolean> {
  const held = changes.filter(({ path }) => layout.holds(path));
  const files = changedSources(inputs, held).map(({ path }) => path);
  if (files.length === 0 || files.length > MOST_SOURCES_COMPARED) return files.length > 0;
  // With the files that are about to be written, so that this stays the only round trip.
  await prefetch(
    repo,
    held.flatMap(({ oids }) => oids),
  );
  return changesLine(repo.git, from, commit, NAMING_LINE, files);
}

export async function cachedPlan(selection: Selection, revision: Revision): Promise<Plan | undefined> {
  const { repo } = revision.session;
  const entry = await findCached(repo, keyOf(selection, revision));
  const stored = entry && readPlan(entry.file);
  if (!stored) return undefined;
  const changes = parseDiff(entry.diff);
  if (touchesInputs(stored.inputs, changes) || !answersAlike(stored.inputs, revision)) return undefined;
  const parsed = (stored.patterns === repo.patterns && repo.layout) || parsePatterns(stored.patterns, true);
  if (!parsed) return undefined;
  const layout = asGitMatches(repo, parsed);
  if (await changesImports(revision, entry.commit, { inputs: stored.inputs, layout, changes })) return undefined;
  const counted = (status: string): number =>
    changes.filter((change) => change.status === status && !change.isFolder && layout.holds(change.path)).length;
  const fileCount = stored.fileCount + counted('A') - counted('D');
  return { ...planOfLayout(revision, layout, selection), ...stored, fileCount, initSubmodules: true };
}
