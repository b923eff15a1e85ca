// What ticked projects and profiles would check out. It runs in the page, and gives the figures of `plan`. Pure.
import type { MapData, MapProject, Share, Ticks } from './page-data';

export interface Estimate {
  /** The selected projects, as `plan` counts them. */
  projects: number;
  /** Those and the ones that come unasked. */
  held: ReadonlySet<number>;
  files: number;
  isLowerBound: boolean;
}

/** A dependency, the files that would go if nothing needed it, and the projects that do. */
export interface Cost {
  project: number;
  files: number;
  neededBy: number[];
}

/** The dependencies closest to the ticks are those that bring the most, so the search stops after this many. */
const CANDIDATES = 300;

function reachFrom(
  starts: Iterable<number>,
  next: (project: number) => readonly number[],
  without?: number,
): Set<number> {
  const reached = new Set([...starts].filter((project) => project !== without));
  for (const project of reached) for (const other of next(project)) if (other !== without) reached.add(other);
  return reached;
}

export function areSame(one: Ticks, other: Ticks): boolean {
  return (['projects', 'profiles'] as const).every(
    (kind) => [...one[kind]].sort().join() === [...other[kind]].sort().join(),
  );
}

export class Estimator {
  /** For each folder, the innermost project that holds it. */
  public readonly owners: (number | undefined)[] = [];
  /** For each folder, the position after the last one beneath it, and the number of files before it. */
  private readonly ends: number[];
  private readonly filesBefore: number[] = [0];

  public constructor(private readonly data: MapData) {
    const { parents, files } = data.folders;
    this.ends = parents.map((_, folder) => folder + 1);
    for (let folder = parents.length - 1; folder > 0; folder--) {
      const parent = parents[folder] ?? 0;
      this.ends[parent] = Math.max(this.ends[parent] ?? 0, this.ends[folder] ?? 0);
    }
    const projectAt = new Map(data.projects.map(({ folder }, project) => [folder, project]));
    parents.forEach((parent, folder) => this.owners.push(projectAt.get(folder) ?? this.owners[parent]));
    files.forEach((own, folder) => this.filesBefore.push((this.filesBefore[folder] ?? 0) + own));
  }

  public filesUnder(folder: number): number {
    return (this.filesBefore[this.ends[folder] ?? 0] ?? 0) - (this.filesBefore[folder] ?? 0);
  }

  public estimate(ticks: Ticks): Estimate {
    const { skeleton, unassigned, projects } = this.data;
    const profiles = ticks.profiles.flatMap((index) => this.data.profiles[index] ?? []);
    const selected = reachFrom(ticks.projects, (project) => projects[project]?.dependencies ?? []);
    profiles.forEach((profile) => profile.projects.forEach((project) => selected.add(project)));
    const aims = new Set(ticks.projects);
    const reached = reachFrom([...aims, ...skeleton.brings], (project) => this.needsOf(project, aims));
    const held = new Set([
      ...reached,
      ...profiles.flatMap((profile) => [...profile.projects, ...profile.share.brings]),
    ]);
    const { filesOfTicks, ticks: present } = this.data;
    if (filesOfTicks !== undefined && areSame(ticks, present)) {
      return { projects: selected.size, held, files: filesOfTicks, isLowerBound: false };
    }
    const [only] = profiles.length === 1 && aims.size === 0 ? profiles : [];
    if (only) return { projects: selected.size, held, files: only.files, isLowerBound: only.share.isUnsure === true };

    const shares = [
      skeleton,
      ...profiles.map(({ share }) => share),
      ...Array.from(reached, (project) => this.shareOf(project, aims)),
    ];
    const marks = this.marksOf(shares);
    const unassignedMarks = this.marksOf([unassigned]);
    return {
      projects: selected.size,
      held,
      files: this.filesIn(marks),
      isLowerBound:
        shares.some(({ isUnsure }) => isUnsure) ||
        profiles.some(({ hasFiles }) => hasFiles) ||
        unassignedMarks.some((mark, folder) => mark && !marks[folder]) ||
        unassigned.brings.some((project) => !held.has(project)),
    };
  }

  /** The dependencies that cost these ticks the most files, the dearest first. A profile counts by the projects that it names. */
  public costliest(ticks: Ticks, most: number): Cost[] {
    const { skeleton, projects, profiles } = this.data;
    const chosen = new Set(ticks.profiles.flatMap((index) => profiles[index]?.projects ?? []));
    const needed = new Set([...chosen].flatMap((project) => projects[project]?.dependencies ?? []));
    const aims = new Set([...ticks.projects, ...[...chosen].filter((project) => !needed.has(project))]);
    const reach = (without?: number): Set<number> =>
      reachFrom([...aims, ...skeleton.brings], (project) => this.needsOf(project, aims), without);
    const all = [...reach()];
    const weights = new Map(all.map((project) => [project, this.weightOf(this.shareOf(project, aims))]));
    const weightWithout = (project: number): number =>
      [...reach(project)].reduce((sum, other) => sum + (weights.get(other) ?? 0), 0);
    const filesWithout = (project?: number): number => {
      const kept = reach(project);
      const gone = new Set(all.filter((other) => !kept.has(other)));
      // A config that names a folder of a dependency, as a tsconfig's reference does, goes with the dependency.
      const stays = (folder: number): boolean => !gone.has(this.owners[folder] ?? -1);
      const shares = Array.from(kept, (other) => this.shareOf(other, aims)).map((share) => ({
        ...share,
        whole: share.whole.filter(stays),
        topLevel: share.topLevel.filter(stays),
      }));
      return this.filesIn(this.marksOf([skeleton, ...shares]));
    };
    const files = filesWithout();
    return all
      .filter((project) => !aims.has(project))
      .slice(0, CANDIDATES)
      .map((project) => ({ project, left: weightWithout(project) }))
      .sort((one, other) => one.left - other.left)
      .slice(0, most)
      .map(({ project }) => ({
        project,
        files: files - filesWithout(project),
        neededBy: all.filter((other) => this.needsOf(other, aims).includes(project)),
      }))
      .filter((cost) => cost.files > 0)
      .sort((one, other) => other.files - one.files);
  }

  private shareOf(index: number, aims: ReadonlySet<number>): Share {
    const { share, leanShare = share } = this.data.projects[index] as MapProject;
    return aims.has(index) ? share : leanShare;
  }

  private needsOf(project: number, aims: ReadonlySet<number>): number[] {
    return [...(this.data.projects[project]?.dependencies ?? []), ...this.shareOf(project, aims).brings];
  }

  private weightOf({ whole }: Share): number {
    return whole.reduce((sum, folder) => sum + this.filesUnder(folder), 0);
  }

  private filesIn(marks: Uint8Array): number {
    const { folders, skeleton } = this.data;
    const singles = skeleton.singles.filter((folder) => !marks[folder]).length;
    return folders.files.reduce((sum, own, folder) => sum + (marks[folder] ? own : 0), singles);
  }

  /** For each folder, whether its top level is held. */
  private marksOf(shares: readonly Share[]): Uint8Array {
    const marks = new Uint8Array(this.ends.length);
    for (const { whole, topLevel } of shares) {
      for (const folder of whole) marks.fill(1, folder, this.ends[folder]);
      for (const folder of topLevel) marks[folder] = 1;
    }
    return marks;
  }
}
