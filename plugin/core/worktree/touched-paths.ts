// Shows that a change meets no local work, by looking only at the paths that it touches. Any doubt means no answer.
// Git checks each file again before it overwrites or removes it.
import type { Stats } from 'node:fs';
import * as path from 'node:path';
import { areAbsent, enters, scanIndex, type IndexedFile } from '../git/index-file';
import { indexFile, isPopulated, type Repository } from '../git/repository';
import { areIgnored, type Survey } from '../git/status';
import type { Layout } from '../model/layout';
import { DiskProbe, folderEntries, stampOf, stat } from '../support/disk';
import { childOf, withAncestors } from '../support/paths';

/** Whether Git would take a file for unchanged. One as new as the index may have changed within the same clock tick. */
function isAsIndexed(stats: Stats | undefined, indexed: IndexedFile, indexTime: number): boolean {
  if (!stats || stats.isDirectory() || stats.size !== indexed.size || stats.mtimeMs >= indexTime) return false;
  // Git for Windows records the time of creation in place of that of the last change.
  const changedAt = process.platform === 'win32' ? stats.birthtimeMs : stats.ctimeMs;
  return Math.abs(stats.mtimeMs - indexed.mtimeMs) + Math.abs(changedAt - indexed.ctimeMs) < 0.001;
}

/** The untracked files and folders in those folders of which `layout` holds less than `before`. */
function untrackedInLeaving(root: string, before: Layout, layout: Layout, present: ReadonlySet<string>): string[] {
  const leaving = [
    ...[...before.whole].filter((folder) => !layout.holdsWhole(folder)),
    ...[...before.topLevel].filter((folder) => !layout.holdsTopLevel(folder)),
  ];
  const tracked = withAncestors(leaving.length > 0 ? present : []);
  const untrackedIn = (folder: string): string[] =>
    folderEntries(path.join(root, folder)).flatMap((entry) => {
      const child = childOf(folder, entry.name);
      if (!tracked.has(child)) return child === '.git' ? [] : child;
      return entry.isFolder && !layout.holdsWhole(child) ? untrackedIn(child) : [];
    });
  return leaving.flatMap(untrackedIn);
}

/** Gives a survey with no work if the change meets none. There may still be work elsewhere. */
export async function surveyIfUntouched(
  repo: Repository,
  layout: Layout,
  changed: ReadonlySet<string>,
): Promise<Survey | undefined> {
  const [before, index] = [repo.layout, stat(indexFile(repo))];
  if (!before || !index || !repo.head.commit || !isPopulated(repo)) return undefined;
  const indexStamp = stampOf(indexFile(repo));
  const isTouched = (file: string): boolean =>
    changed.has(file) || !before.holds(file) || (layout !== before && !layout.holds(file));
  // Git finds HEAD's tree while we read the index. A failure gives an empty id, which matches no tree.
  const headTree = (): Promise<string> => repo.git.text(['rev-parse', `${repo.head.commit}^{tree}`]).catch(() => '');
  const asked = layout !== before || changed.size > 0 ? headTree() : undefined;
  const scan = scanIndex(repo, (folder) => before.hasFolder(folder), isTouched);
  if (!scan || scan.isUnsettled) return undefined;

  const [probe, around, present] = [new DiskProbe(repo.root), withAncestors(changed), new Set(scan.present)];
  const skipped = scan.skipped.filter((absent) => around.has(absent.path) || enters(layout, absent));
  const isClean = scan.chosen.every((file) => isAsIndexed(probe.stats(file.path), file, index.mtimeMs));
  if (!isClean || !areAbsent(probe, skipped)) return undefined;
  const survey = { present, work: [], unmarked: [], indexStamp, scan };
  if (layout === before && changed.size + skipped.length + scan.chosen.length === 0) return survey;
  const [tree, isRestIgnored] = await Promise.all([
    asked ?? headTree(),
    areIgnored(repo.git, untrackedInLeaving(repo.root, before, layout, present), ['--no-index']),
  ]);
  return tree === scan.tree && isRestIgnored ? survey : undefined;
}
