import * as path from 'node:path';
import { wronglySkippedFiles } from '../../core/git/status';
import { SKELETON, type Origin } from '../../core/model/assemble';
import { takes } from '../../core/model/cone';
import type { Project } from '../../core/model/graph';
import { skeletonAlone } from '../../core/model/selection';
import { chainTo, type Step } from '../../core/model/selectors';
import type { Need, ProjectNeed } from '../../core/needs/need';
import type { ExplainedPlan } from '../../core/plan/cached';
import { explainedPlan } from '../../core/plan/plan-for';
import { ROOT_PACKAGE } from '../../core/plan/requests';
import { firstMissingFile } from '../../core/presence/missing-files';
import { findInTree, nearestPath } from '../../core/revision/written-paths';
import { pathInside } from '../../core/support/disk';
import { badInput } from '../../core/support/errors';
import { closestIn, isWithin, parentOf, relativeTo } from '../../core/support/paths';
import { didYouMean, shellWord, unscoped } from '../../core/support/text';
import { withWorkspace, workspaceOf } from '../../core/workspace/open-workspace';
import type { Projects } from '../../core/workspace/projects';
import type { CommonOptions, Outcome } from '../../core/worktree/enter';
import { readSelection } from '../../core/worktree/state';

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

const loadedFor = async ({ revision }: ExplainedPlan): Promise<Projects> => (await workspaceOf(revision)).projects();

/** The files that lead to this one. */
function wayTo(file: string, via: Origin | undefined): string[] {
  return via ? [...wayTo(via.file, via.via), `${file}, for ${via.file}:${via.line}`] : [];
}

async function projectChain(planned: ExplainedPlan, name: string, seen: string[] = []): Promise<string[] | undefined> {
  const { projects, borrowed, standing, imported, graph } = planned;
  const reason = projects.get(name) ?? standing.get(name) ?? borrowed.get(name) ?? imported.get(name);
  if (!reason || seen.includes(name)) return undefined;
  const describe = async ({ project, relation, previous }: Step): Promise<string> => {
    if (!previous) return reason.importer === undefined ? project : `${project}, for ${reason.selector}`;
    if (relation === 'consumer') return `${project}, which depends on ${previous.project}`;
    if (graph.get(previous.project)?.dependencies.includes(project)) {
      return `${project}, which ${previous.project} depends on`;
    }
    return `${project}, which a task of ${previous.project} waits for (${await (await loadedFor(planned)).whereAwaited?.(previous.project, project)})`;
  };
  // Nobody typed the selector by which the root's dependencies come.
  const asked = reason.origin === ROOT_PACKAGE ? [reason.origin] : [reason.origin, reason.selector];
  const { importer, via } = reason;
  const imports = importer ? await projectChain(planned, importer, [...seen, name]) : [SKELETON];
  const start = importer === undefined ? asked : (imports ?? []);
  const steps = await Promise.all(chainTo(reason.step).map(describe));
  return [...start, ...wayTo(reason.selector.replace(/:\d+$/, ''), via), ...steps];
}

/** The chain to the file and line that name a folder, if any do. */
async function needChain(planned: ExplainedPlan, folder: string): Promise<string[] | undefined> {
  const { needs, graph, projects } = planned;
  const covers = (need: Need): boolean => (need.isWhole ? isWithin(need.folder, folder) : need.folder === folder);
  // The top level of the workspace and of each project is in every checkout, and needs no reason.
  if (folder === graph.root || graph.ownerOf(folder)?.root === folder) {
    if (!needs.some((need) => need.isWhole && covers(need))) return undefined;
  }
  const need: ProjectNeed | undefined =
    needs.find(covers) ?? (await (await loadedFor(planned)).storedNeeds?.([...projects.keys()]))?.find(covers);
  if (!need) return undefined;
  return chainOfNeed(planned, need, need.isWhole ? need.folder : `the top level of ${need.folder}`);
}

async function chainOfNeed(planned: ExplainedPlan, need: ProjectNeed, what: string): Promise<string[]> {
  const { project, file, line, via } = need;
  const start = project === undefined ? [SKELETON] : await projectChain(planned, project);
  return [...(start ?? []), ...wayTo(file, via), `${what}, for ${file}:${line}`];
}

const unreached = (project: string): string => `no selector reaches the project ${project}`;
const checkOut = (flag: string, value: string): string => `monosparse checkout ${flag} ${shellWord(value)}`;
const whole = (chain: string[]): Answer => ({ present: 'whole', chain, cure: null });

/** The reason that `target` is absent, and the cure. `folder` is the target, or its parent if it is a file. */
function whyAbsent(planned: ExplainedPlan, target: string, folder: string, owner?: Project): Omit<Answer, 'present'> {
  const { requests, graph, summary } = planned;
  const dropped = requests[0]?.without?.find(
    (name) => name === owner?.name || (name.startsWith('/') && isWithin(name.slice(1), target)),
  );
  if (dropped !== undefined) {
    return { chain: [`--drop ${dropped}`], cure: checkOut(dropped.startsWith('/') ? '--folder' : '--to', dropped) };
  }
  for (const { origin, excludeFolders } of requests) {
    const excluded = closestIn(new Set(excludeFolders), target);
    const cure = 'Remove it from "excludeFolders", or add a profile that takes it with --add-profile.';
    if (excluded !== undefined) return { chain: [`${origin} excludes ${excluded}`], cure };
  }
  if (owner) {
    const reason = summary.withoutFixtures.includes(owner.name)
      ? `${owner.name} is only a dependency, and a lean checkout leaves out its large fixtures`
      : unreached(owner.name);
    return { chain: [reason], cure: checkOut('--to', owner.name) };
  }
  const line = `"includeFolders": [${JSON.stringify(relativeTo(graph.root, folder) || '.')}]`;
  const cure = `${checkOut('--folder', `/${folder}`)}, or add ${line} to a profile`;
  return { chain: ['no project or profile takes it'], cure };
}

export async function explainPath(
  planned: ExplainedPlan,
  target: string,
  isFile: boolean,
  owner: Project | undefined,
): Promise<Answer> {
  const { layout, regions } = planned;
  const folder = isFile ? parentOf(target) : target;
  const taker = regions.find((region) => takes(region, folder));
  const isHeld = isFile ? layout.holds(target) : layout.hasFolder(target);
  const chain = (taker && owner && (await projectChain(planned, owner.name))) || undefined;
  const named =
    isHeld && !chain && !taker?.reason.startsWith('a folder of') ? await needChain(planned, folder) : undefined;
  if (isFile && isHeld && !layout.holdsTopLevel(folder) && layout.mode === 'cone') {
    const need = planned.needs.find(({ only }) => only === target);
    return whole(need ? await chainOfNeed(planned, need, target) : ['what the tools need of every project']);
  }
  // A project is whole without those that are nested in it.
  const isCounted = (inner: string): boolean => owner?.root !== target || planned.graph.ownerOf(inner) === owner;
  const lacked = isFile ? undefined : firstMissingFile(planned.revision.tree.unrecorded(), layout, target, isCounted);
  if (lacked !== undefined && (taker ?? named)) {
    const { chain: reason, cure } = whyAbsent(planned, lacked, parentOf(lacked), planned.graph.ownerOf(lacked));
    return { present: 'partly', chain: [...(chain ?? named ?? []), ...reason], cure };
  }
  if (taker) return whole(chain ?? named ?? [taker.reason]);
  if (named) return whole(named);
  const lister = planned.requests.find(
    ({ listed, profileFiles }) =>
      [...(listed?.files ?? []), ...(listed?.lists ?? []), ...profileFiles].includes(target) ||
      listed?.folders.some((taken) => isWithin(taken, target)),
  );
  if (isFile ? isHeld : lacked === undefined) {
    const shallow = regions.find((region) => region.topLevel.includes(folder))?.reason ?? 'the way to a deeper folder';
    if (lister && layout.mode === 'files') return whole([`a file list of ${lister.origin}`]);
    return whole([`the top level of ${folder || 'the repository'}, as part of ${shallow}`]);
  }
  const isPartly = !isFile && layout.countIn(planned.revision.tree.unrecorded(), target) > 0;
  return { present: isPartly ? 'partly' : 'absent', ...whyAbsent(planned, target, folder, owner) };
}

/** For many projects at once. Gives undefined for one that simply no selector reaches. */
export function explainProjects(planned: ExplainedPlan): (project: Project) => Promise<string[] | undefined> {
  const folders = new Set(planned.requests.flatMap((request) => request.includeFolders));
  return async (project) => {
    const { name, root } = project;
    const chain = await projectChain(planned, name);
    const { chain: lack } = whyAbsent(planned, root, root, project);
    const isPlain = lack[0] === unreached(name);
    if (chain) return planned.summary.withoutFixtures.includes(name) ? [...chain, ...lack] : chain;
    const folder = closestIn(folders, root);
    if (isPlain && folder !== undefined) return [`it lies in the folder ${folder || '.'}, which is selected`];
    const need = planned.layout.holdsWhole(root)
      ? planned.needs.find((one) => one.isWhole && isWithin(one.folder, root))
      : undefined;
    return need ? chainOfNeed(planned, need, need.folder) : isPlain ? undefined : lack;
  };
}

/** The chain from the selection to a project or path, or why it is absent and how to get it. */
export function why(subject: string, options: CommonOptions = {}): Promise<WhyResult> {
  return withWorkspace(options, async (workspace) => {
    const { repo, revision, warnings } = workspace;
    const selection = readSelection(workspace);
    const planned = await explainedPlan(selection ?? skeletonAlone(), revision);
    warnings.push(...planned.warnings);
    const { graph } = planned.graph.projects.length > 0 ? planned : await workspace.projects();
    const short = graph.where((candidate) => unscoped(candidate.name) === subject);
    const named = graph.get(subject) ?? (short.length === 1 ? graph.get(short[0] ?? '') : undefined);
    const written = path.isAbsolute(subject) ? (pathInside(repo.root, subject) ?? subject) : subject;
    const found = named
      ? { path: named.root, kind: 'folder' }
      : findInTree(written, revision.tree, path.isAbsolute(subject) ? [''] : [repo.prefix, ...workspace.homes]);
    if (!found) {
      const hint = `${didYouMean(subject, graph.names) || nearestPath(revision.tree, subject)}Give a project's name, or a tracked path.`;
      throw badInput(`"${subject}" is neither a project nor a path at this revision.`, hint);
    }
    const owner = graph.ownerOf(found.path);
    const base = { subject, project: owner?.name ?? null, warnings };
    if ((await wronglySkippedFiles(repo, revision.tree)).some((file) => isWithin(found.path, file))) {
      const chain = ['a skip-worktree bit that no pattern accounts for'];
      return { ...base, present: 'absent', chain, cure: 'monosparse sync' };
    }
    if (!selection && !repo.config.flag('core.sparseCheckout')) {
      return { ...base, ...whole(['this is a full checkout']) };
    }
    const kept = await explainPath(planned, found.path, found.kind === 'file', owner);
    if (!planned.moved?.some((file) => kept.chain.some((step) => step.includes(`${file}:`)))) {
      return { ...base, ...kept };
    }
    const fresh = await (await import('../../core/plan/work-out')).workOutPlan(selection ?? skeletonAlone(), revision);
    return { ...base, ...(await explainPath(fresh, found.path, found.kind === 'file', owner)) };
  });
}
