import * as path from 'node:path';
import { readLoan } from '../context/loan';
import { planIn, withView } from '../context/planned';
import type { Resolved } from '../context/resolve';
import type { CommonOptions, Outcome } from '../context/session';
import { readState } from '../context/state';
import { takes } from '../planning/cone';
import type { Project } from '../planning/graph';
import { emptySelection } from '../planning/selection';
import { chainTo } from '../planning/selectors';
import { findInTree, nearestPath } from '../profiles/written-paths';
import { pathInside } from '../support/disk';
import { badInput } from '../support/errors';
import { closestIn, isWithin, parentOf, relativeTo } from '../support/paths';
import { didYouMean, shellWord, unscoped } from '../support/text';

export interface WhyResult extends Outcome {
  subject: string;
  /** The project that the subject is, or belongs to. */
  project: string | null;
  present: 'whole' | 'partly' | 'absent';
  /** From the profile or flag to the subject. For an absent one, the reason. */
  chain: string[];
  /** How to get what is absent. */
  cure: string | null;
}

type Answer = Pick<WhyResult, 'present' | 'chain' | 'cure'>;

function projectChain({ plan, borrowed }: Resolved, project: Project): string[] | undefined {
  const reason = plan.projects.get(project.name) ?? borrowed.get(project.name);
  if (!reason) return undefined;
  const steps = chainTo(reason.step).map(({ project: name, relation, previous }) => {
    if (!previous) return name;
    return relation === 'dependency'
      ? `${name}, which ${previous.project} depends on`
      : `${name}, which depends on ${previous.project}`;
  });
  return [reason.origin, reason.selector, ...steps];
}

function whyAbsent(
  { requests, workspace }: Resolved,
  target: string,
  folder: string,
  owner: Project | undefined,
): Omit<Answer, 'present'> {
  for (const { origin, excludeFolders } of requests) {
    const excluded = closestIn(new Set(excludeFolders), target);
    if (excluded !== undefined) {
      return {
        chain: [`${origin} excludes ${excluded}`],
        cure: `Remove it from "excludeFolders", or add a profile that takes it with --add-profile.`,
      };
    }
  }
  if (owner) {
    return {
      chain: [`no selector reaches the project ${owner.name}`],
      cure: `monosparse checkout --to ${shellWord(owner.name)}`,
    };
  }
  const line = `"includeFolders": [${JSON.stringify(relativeTo(workspace.graph.root, folder) || '.')}]`;
  return { chain: ['no project or profile takes it'], cure: `Add ${line} to a profile, then run "monosparse sync".` };
}

function answer(planned: Resolved, target: string, isFile: boolean, owner: Project | undefined): Answer {
  const { layout, regions } = planned.plan;
  const folder = isFile ? parentOf(target) : target;
  const taker = regions.find((region) => takes(region, folder));
  const chain = owner && projectChain(planned, owner);
  if (taker) return { present: 'whole', chain: chain ?? [taker.reason], cure: null };
  const lister = planned.requests.find(
    ({ listed, profileFiles }) =>
      [...(listed?.files ?? []), ...(listed?.lists ?? []), ...profileFiles].includes(target) ||
      listed?.folders.some((taken) => isWithin(taken, target)),
  );
  if (isFile ? layout.holds(target) : layout.holdsWhole(target)) {
    const shallow = regions.find((region) => region.topLevel.includes(folder))?.reason ?? 'the way to a deeper folder';
    return {
      present: 'whole',
      chain: [
        lister && layout.mode === 'files'
          ? `a file list of ${lister.origin}`
          : `the top level of ${folder || 'the repository'}, as part of ${shallow}`,
      ],
      cure: null,
    };
  }
  return {
    present: !isFile && layout.hasFolder(target) ? 'partly' : 'absent',
    ...whyAbsent(planned, target, folder, owner),
  };
}

/** The chain from the selection to a project or path, or why it is absent and how to get it. */
export function why(subject: string, options: CommonOptions = {}): Promise<WhyResult> {
  return withView(options, async (view) => {
    const { repo, revision, warnings } = view;
    const selection = readState(view)?.selection;
    const planned = await planIn(view, selection ?? emptySelection(), readLoan(repo));
    const { graph } = await view.workspace();
    const short = graph.where((candidate) => unscoped(candidate.name) === subject);
    const named = graph.get(subject) ?? (short.length === 1 ? graph.get(short[0] ?? '') : undefined);
    const written = path.isAbsolute(subject) ? (pathInside(repo.root, subject) ?? subject) : subject;
    const found = named
      ? { path: named.root, kind: 'folder' }
      : findInTree(written, revision.tree, path.isAbsolute(subject) ? [''] : [repo.prefix, ...view.place.homes]);
    if (!found) {
      const hint = `${didYouMean(subject, graph.names) || nearestPath(revision.tree, subject)}Give a project's name, or a tracked path.`;
      throw badInput(`"${subject}" is neither a project nor a path at this revision.`, hint);
    }
    const owner = graph.ownerOf(found.path);
    const base = { subject, project: owner?.name ?? null, warnings };
    if (!selection && !repo.config.flag('core.sparseCheckout')) {
      return { ...base, present: 'whole', chain: ['this is a full checkout'], cure: null };
    }
    return { ...base, ...answer(planned, found.path, found.kind === 'file', owner) };
  });
}
