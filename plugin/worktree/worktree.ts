// The disk as a change sees it. `git status` costs with the size of the checkout, so it is first asked only about the
// paths that the change touches. If those hold any local work, the whole worktree is surveyed.
import { changesFromHead } from '../git/diffs';
import { areAbsent, glanceAtIndex, type IndexGlance } from '../git/index-file';
import { prefetchTrees } from '../git/objects';
import type { HeadMove } from '../git/refs';
import { indexFile, isPopulated } from '../git/repository';
import type { Session } from '../git/session';
import { currentLayout } from '../git/sparse';
import { surveyWorktree, workAt, type LocalWork, type Survey } from '../git/status';
import { DiskProbe, stampOf } from '../support/disk';
import { closestIn, parentOf, withAncestors } from '../support/paths';

export const EVERYWHERE: readonly string[] = [''];

/** Git tries each pathspec on each entry of the index, so beyond this many their folders are asked about instead. */
const MOST_PATHSPECS = 40;

function fewerPaths(paths: readonly string[]): string[] {
  const all = new Set(paths);
  const outermost = [...all].filter((file) => file === '' || closestIn(all, parentOf(file)) === undefined);
  if (outermost.length <= MOST_PATHSPECS) return outermost;
  const depthOf = (file: string): number => file.split('/').length;
  const deepest = outermost.reduce((most, file) => Math.max(most, depthOf(file)), 0);
  return fewerPaths(outermost.map((file) => (depthOf(file) === deepest ? parentOf(file) : file)));
}

export class Worktree {
  private readonly indexStamp: string;
  private readonly checks: { paths: ReadonlySet<string>; work: Promise<LocalWork[]> }[] = [];
  private whole?: Promise<Survey>;

  public constructor(public readonly session: Session) {
    this.indexStamp = stampOf(indexFile(session.repo));
  }

  /** Starts Git on those of the paths that it has not been asked about. */
  public lookAt(paths: readonly string[]): void {
    const { repo } = this.session;
    if (this.whole) return;
    const fresh = fewerPaths(
      paths.filter((file) => !this.checks.some((check) => closestIn(check.paths, file) !== undefined)),
    );
    if (fresh.includes('') || !isPopulated(repo)) return void this.surveyAll();
    if (fresh.length === 0) return;
    const work = workAt(repo, fresh);
    // If planning fails first, that is the error to report.
    work.catch(() => undefined);
    this.checks.push({ paths: new Set(fresh), work });
  }

  /** `touchedBy` adds paths to look at, from what the index holds. Work elsewhere may be missing from the result. */
  public async survey(touchedBy: (index: IndexGlance) => string[]): Promise<Survey> {
    const { repo } = this.session;
    const layout = currentLayout(repo);
    const glance = this.whole || !layout ? undefined : glanceAtIndex(repo, (folder) => layout.hasFolder(folder));
    if (!glance || glance.isUnsettled) return this.surveyAll();
    this.lookAt(touchedBy(glance));
    const paths = this.checks.flatMap((check) => [...check.paths]);
    const [touched, around] = [new Set(paths), withAncestors(paths)];
    const isTouched = (file: string): boolean => around.has(file) || closestIn(touched, file) !== undefined;
    // `git status` does not show an edit behind either of these two bits.
    const mayHideWork =
      paths.length > 0 &&
      (glance.assumedUnchanged.some(isTouched) ||
        !areAbsent(
          new DiskProbe(repo.root),
          glance.skipped.filter(({ path }) => isTouched(path)),
        ));
    if (mayHideWork || this.whole) return this.surveyAll();
    const work = await Promise.all(this.checks.map((check) => check.work));
    if (work.flat().length > 0) return this.surveyAll();
    return { present: new Set(glance.present), work: [], indexStamp: this.indexStamp, glance };
  }

  private surveyAll(): Promise<Survey> {
    this.whole ??= surveyWorktree(this.session.repo);
    this.whole.catch(() => undefined);
    return this.whole;
  }
}

/** For a command that is to be quick. Git starts at once on the files that the move changes, and runs while we plan. */
export async function openWorktree(session: Session, target?: { move: HeadMove }): Promise<Worktree> {
  const worktree = new Worktree(session);
  if (!target) return worktree;
  await prefetchTrees(session.repo, [target.move.to.commit]);
  const changes = await changesFromHead(session.repo, target.move.to.commit);
  worktree.lookAt(changes.flatMap(({ path, isFolder }) => (isFolder ? [] : path)));
  return worktree;
}

/** For a command that must see all local work, such as a new folder outside the checkout. */
export function openWholeWorktree(session: Session): Worktree {
  const worktree = new Worktree(session);
  worktree.lookAt(EVERYWHERE);
  return worktree;
}
