// Plans in the cache. One is used again at any revision where its inputs are the same.
import * as fs from 'node:fs';
import { findCached, storeCached, type CacheKey } from '../git/cache';
import { parseDiff } from '../git/diffs';
import { layoutOfPatterns } from '../git/sparse';
import { teamHooksDir } from '../hooks/dispatcher';
import { scriptPath } from '../install-location';
import { describeSelector, type Selection } from '../model/selection';
import { blobId, touchesInputs, type Inputs } from '../revision/inputs';
import { answersAlike, type Revision } from '../revision/revision';
import { readRecord, stampOf } from '../support/disk';
import { planOfLayout, type Plan } from './plan';

/** A plan as JSON. Its layout is kept as its patterns. */
interface CachedPlan extends Pick<Plan, 'settings' | 'summary' | 'held' | 'warnings'> {
  version: 1;
  inputs: Inputs;
  patterns: string;
  fileCount: number;
  regions: { marks: [string, boolean][]; excluded: string[] }[];
  projectRoots: string[];
  narrowed: [string, readonly string[]][];
}

/** The name stands for all that a plan depends on beside its inputs, this build of monosparse included. */
function keyOf({ asked, joined = [], loan }: Selection, { session: { repo }, commit }: Revision): CacheKey {
  const basis = [
    stampOf(scriptPath('monosparse')),
    repo.gitDir,
    teamHooksDir(repo),
    repo.config.flag('core.ignoreCase'),
  ];
  const { profiles, selectors, manifests, folders, dropped, shard, affected } = asked;
  const wish = [profiles, selectors.map(describeSelector), manifests, folders, dropped, shard, affected, joined, loan];
  return { kind: 'plans', name: blobId(JSON.stringify([basis, wish]), ''), commit };
}

export function cachePlan(plan: Plan): void {
  const { revision, selection, inputs, patterns, fileCount, settings, summary, warnings } = plan;
  if (!selection || !inputs || patterns === undefined || fileCount === undefined || plan.layout.mode === 'full') return;
  const cached: CachedPlan = {
    ...{ version: 1, inputs, patterns, fileCount, settings, summary, warnings },
    held: plan.held.map(({ name, root, subspace }) => ({ name, root, subspace })),
    regions: plan.regions.map(({ marks, excluded }) => ({ marks: [...marks], excluded: [...excluded] })),
    projectRoots: [...plan.projectRoots],
    narrowed: [...plan.narrowed],
  };
  storeCached(revision.session.repo, keyOf(selection, revision), (file) =>
    fs.writeFileSync(file, JSON.stringify(cached)),
  );
}

export async function cachedPlan(selection: Selection, revision: Revision): Promise<Plan | undefined> {
  const { repo } = revision.session;
  const entry = await findCached(repo, keyOf(selection, revision));
  const cached = entry && readRecord<CachedPlan>(entry.file);
  if (!cached) return undefined;
  const changes = parseDiff(entry.diff);
  if (touchesInputs(cached.inputs, changes) || !answersAlike(cached.inputs, revision)) return undefined;
  const layout = layoutOfPatterns(repo, cached.patterns);
  if (!layout) return undefined;
  const counted = (status: string): number =>
    changes.filter((change) => change.status === status && !change.isFolder && layout.holds(change.path)).length;
  return {
    ...planOfLayout(revision, layout, selection),
    ...cached,
    fileCount: cached.fileCount + counted('A') - counted('D'),
    regions: cached.regions.map(({ marks, excluded }) => ({
      marks: new Map(marks),
      topLevel: [],
      excluded: new Set(excluded),
    })),
    projectRoots: new Set(cached.projectRoots),
    narrowed: new Map(cached.narrowed),
    initSubmodules: true,
  };
}
