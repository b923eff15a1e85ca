// A file of a snapshot has gone or changed. If that was Git's doing it is rescued, and if it was the user's it is not.
import * as path from 'node:path';
import { copyFile, DiskProbe, listFolder, readText, remove } from '../support/disk';
import { closestIn, parentOf, withAncestors } from '../support/paths';
import { isRunning } from '../support/processes';
import { unique } from '../support/text';
import { canName, git, records } from './git';
import { hiddenEdits, hiddenFiles, keepHidden } from './hidden';
import { snapshotsFolder, type RescuePlace } from './places';
import { setAside } from './set-aside';
import { displacedFiles, isSameFile, type Saved } from './snapshot';

/** A disk may take two spellings for one name. */
const fold = (name: string): string => name.normalize().toLowerCase();

/** The saved files that stood where a tracked file, or a folder of one, belongs. */
function inTheWayOf(tracked: readonly string[], saved: readonly Saved[]): Saved[] {
  const files = new Set(tracked.map(fold));
  const places = withAncestors(files);
  return saved.filter((one) => places.has(fold(one.path)) || closestIn(files, fold(one.path)) !== undefined);
}

const indexedFiles = (place: RescuePlace): string[] => records(place, ['ls-files', '-z']);

/** What a command that failed midway may have been writing: the files of the commits that it could have been aimed at. */
function filesOfTargets(place: RescuePlace, snapshot: string, saved: readonly Saved[]): string[] {
  const probe = new DiskProbe(place.root);
  const outermost = (file: string): string => (probe.isFolder(parentOf(file)) ? file : outermost(parentOf(file)));
  const paths = unique(saved.map((one) => outermost(one.path)));
  const words = (readText(path.join(snapshot, 'words')) ?? '')
    .split(/\s+/)
    .filter((word) => /^[\w@][\w/.~^@-]*$/.test(word));
  const names = ['FETCH_HEAD', ...words.filter((word) => !word.includes('..'))];
  const listTips = ['rev-list', '--no-walk', '--missing=allow-any', '--ignore-missing', '--all'];
  const commits = git(place, [...listTips, ...names, '--']);
  const head = git(place, ['rev-list', '--no-walk', '--ignore-missing', 'HEAD', '--']).trim();
  const diff = ['diff-tree', '--stdin', '-r', '-z', '--name-only', '--no-commit-id', '--no-renames'];
  return records(place, [...diff, '--', ...(canName(paths) ? paths : [])], commits.replaceAll('\n', ` ${head}\n`));
}

/** A full clone leaves a hidden edit alone, so it goes back in place. Gives the other files. */
function putBackHidden(place: RescuePlace, displaced: readonly Saved[]): Saved[] {
  const edits = hiddenEdits(place);
  for (const { path: file, copy } of displaced.filter((one) => edits.get(one.path) === false)) {
    remove(path.join(place.root, file));
    copyFile(copy, path.join(place.root, file));
  }
  return displaced.filter((one) => !edits.has(one.path));
}

/** Drops duplicate copies. A command and one that it has started each have a snapshot, mostly of the same files. */
function withoutRepeats(saved: readonly Saved[]): Saved[] {
  const first = new Map(saved.toReversed().map((one) => [one.path, one]));
  const isRepeat = (one: Saved): boolean =>
    first.get(one.path) !== one && isSameFile(one.copy, first.get(one.path)?.copy ?? '');
  const repeats = new Set(saved.filter(isRepeat));
  repeats.forEach(({ copy }) => remove(copy));
  return saved.filter((one) => !repeats.has(one));
}

/** Git has just written the index, and its command may go on. */
export function rescueAfterMove(place: RescuePlace): void {
  const snapshots = listFolder(snapshotsFolder(place)).map((name) => path.join(snapshotsFolder(place), name));
  keepHidden(place);
  const all = snapshots.flatMap((snapshot) => displacedFiles(place, snapshot));
  const displaced = putBackHidden(place, all);
  if (displaced.length === 0) return;
  const hidden = new Set(hiddenFiles(place));
  const hiddenAndDisplaced = displaced.filter((one) => hidden.has(one.path));
  const lost = unique(inTheWayOf(indexedFiles(place), displaced), hiddenAndDisplaced);
  setAside(place, withoutRepeats(lost), 'Git has overwritten local files');
}

/** The snapshot's command has ended. It may have failed midway or run no hook, and the user has been at work since. */
export function dropSnapshot(place: RescuePlace, snapshot: string): void {
  const all = displacedFiles(place, snapshot);
  const edits = all.length > 0 ? hiddenEdits(place) : undefined;
  const displaced = all.filter((one) => !edits?.get(one.path));
  if (displaced.length > 0) {
    const tracked = [...indexedFiles(place), ...filesOfTargets(place, snapshot, displaced)];
    setAside(place, inTheWayOf(tracked, displaced), 'An earlier Git command may have overwritten local files');
  }
  remove(snapshot);
}

/** Our own commands call this, since the monitor is off under them. A snapshot is named for its Git's id and start. */
export function dropEndedSnapshots(place: RescuePlace): void {
  for (const name of listFolder(snapshotsFolder(place))) {
    const [pid, started] = name.split('-');
    if (!isRunning({ pid: Number(pid), started: started || undefined })) {
      dropSnapshot(place, path.join(snapshotsFolder(place), name));
    }
  }
}
