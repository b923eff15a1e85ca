// The last few plans, each kept with the committed files that it was read from, so that coming back to a selection, or
// going to a commit that differs in none of those files, needs no planning.
import { createHash } from 'node:crypto';
import * as path from 'node:path';
import type { Goal } from '../../change/goal';
import type { View } from '../../context/view';
import type { Sources } from '../../git/hooks/watch';
import { privatePath } from '../../git/repository';
import type { Repository } from '../../git/repository';
import { NOT_STAMPED } from '../../git/revision';
import { asGitMatches, currentLayout } from '../../git/sparse';
import type { LocalWork, Survey } from '../../git/status';
import { packageVersion, scriptPath } from '../../install-location';
import { Layout } from '../../planning/layout';
import { SYMLINK_MODE } from '../../planning/tree';
import { draftsFile } from '../../profiles/drafts';
import { listFolder, lstat, readCache, remove, stampOf, writeAtomically } from '../../support/disk';
import { harmlessChanges, isUnedited, meetsWork } from './sources';
import type { PlanFacts } from './summary';

interface KnownPlan extends Sources {
  version: string;
  /** The stamps of what was looked at and is in no commit. */
  untracked: Sources['stamps'];
  cone: { whole: string[]; topLevel: string[] };
  facts: PlanFacts;
}

const PLANS_KEPT = 6;

function planFile(repo: Repository, state: string): string {
  const basis = [repo.root, repo.config.get('core.hooksPath'), repo.config.flag('core.ignoreCase'), state];
  return privatePath(repo, 'plans', createHash('sha1').update(JSON.stringify(basis)).digest('hex'));
}

export function keepPlan(
  repo: Repository,
  { state, layout, tree }: Goal,
  sources: Sources,
  facts: PlanFacts,
  work: readonly LocalWork[],
): void {
  // A warning may be an error the next time, when its name is typed anew.
  if (!state || layout.mode !== 'cone' || facts.warnings.length > 0 || tree.submodules().length > 0) return;
  if (meetsWork(repo, sources, work)) return;
  const inside = `${repo.root}${path.sep}`;
  const untracked = [draftsFile(repo), scriptPath('monosparse')];
  for (const [file, stamp] of sources.stamps.filter(([name]) => !name.endsWith('\0'))) {
    const entry = file.startsWith(inside) ? tree.entry(file.slice(inside.length)) : undefined;
    // What a link leads to is not among the sources, and a plan from a commit has not read an ignored file.
    if (entry ? entry.mode === SYMLINK_MODE : stamp === NOT_STAMPED && lstat(file)?.isFile()) return;
    if (!entry) untracked.push(file);
  }
  const plan: KnownPlan = {
    ...sources,
    version: packageVersion(),
    stamps: sources.stamps.map(([file]) => [file, NOT_STAMPED]),
    untracked: untracked.map((file) => [file, stampOf(file)]),
    cone: { whole: [...layout.whole], topLevel: [...layout.topLevel] },
    facts,
  };
  try {
    writeAtomically(planFile(repo, state), JSON.stringify(plan));
    const files = listFolder(privatePath(repo, 'plans')).map((name) => privatePath(repo, 'plans', name));
    const ageOf = (file: string): number => -(lstat(file)?.mtimeMs ?? 0);
    files
      .sort((a, b) => ageOf(a) - ageOf(b))
      .slice(PLANS_KEPT)
      .forEach(remove);
  } catch {
    // Only a cache: without it the next command plans anew.
  }
}

/** `state` is the text of the state file that the plan is for. */
export async function recallPlan(
  { repo, revision }: View,
  state: string,
  survey: Promise<Survey>,
): Promise<{ layout: Layout; sources: Sources; facts: PlanFacts } | undefined> {
  const plan = readCache<KnownPlan>(planFile(repo, state), packageVersion());
  if (!plan || !isUnedited(plan.untracked) || !(await harmlessChanges(repo, plan, revision.commit))) return undefined;
  const layout = asGitMatches(repo, new Layout('cone', plan.cone));
  const { work } = await survey;
  // Work anywhere else is judged by the projects around it.
  const stays = ({ path: file }: LocalWork): boolean => layout.holds(file) && Boolean(currentLayout(repo)?.holds(file));
  if (meetsWork(repo, plan, work) || !work.every(stays)) return undefined;
  return {
    layout,
    sources: { commit: revision.commit, stamps: plan.stamps, questions: plan.questions },
    facts: plan.facts,
  };
}
