// Where several sources of a folder name one target, a plan notes only the first file. So a change to a source leaves the
// plan as it is for as long as each target keeps its first file. Pure.
import { isApartFromBuildOf, isOfTests } from '../model/fixtures';
import { decodeText } from '../profiles/decode';
import type { ScannedFolder } from '../revision/inputs';
import { LIMITS } from '../support/limits';
import { closestIn, isWithin, parentOf, resolveInside } from '../support/paths';
import { lexSource, type Lexed } from './lex';
import { HERE } from './mention';

export type ScanPlace = Omit<ScannedFolder, 'firstFiles'>;

export interface FoundTarget extends Lexed {
  file: string;
  target: string;
}

function isOwnedBy({ folder, holes }: Pick<ScanPlace, 'folder' | 'holes'>, path: string): boolean {
  return isWithin(folder, path) && (holes.size === 0 || closestIn(holes, path) === undefined);
}

export function isScanned(place: Omit<ScanPlace, 'scopes'>, file: string): boolean {
  const { project = '', configs, side } = place;
  if (!isOwnedBy(place, file) || configs.has(file) || /(^|\/)(node_modules|\.yarn)\//.test(file)) return false;
  return side === 'both' || side === (isApartFromBuildOf(project, file) ? 'tests' : 'code');
}

/** A key for what a string names, or undefined for a path that stays in the folder. */
function targetOf(place: ScanPlace, file: string, { text, use }: Omit<Lexed, 'line'>): string | undefined {
  const { folder, project, scopes } = place;
  const isFromHere = text.startsWith(HERE) || (use === 'import' && text.startsWith('.'));
  // What a package's name means depends on the closest manifest and tsconfig.
  if (!isFromHere) return `${use} ${use === 'import' ? closestIn(scopes, file) : parentOf(file)}\0${text}`;
  const target = resolveInside(parentOf(file), text.replace(HERE, '.'));
  // A lean plan may leave the tests unread, except for those that the project's code imports.
  const entersTests = (path: string): boolean =>
    use === 'import' &&
    project !== undefined &&
    isApartFromBuildOf(project, path) &&
    !isApartFromBuildOf(project, file);
  return target === undefined || (isOwnedBy(place, target) && !entersTests(target))
    ? undefined
    : `${use} ${isOfTests(file.slice(folder.length))} ${target}`;
}

/** What a source names that has none of the targets in `seen`, which is added to. Undefined for a file past the limits. */
export function newTargets(
  place: ScanPlace,
  file: string,
  bytes: Buffer | undefined,
  seen: Set<string>,
): FoundTarget[] | undefined {
  if (!bytes || bytes.length > LIMITS.sourceBytes) return undefined;
  const isNew = (target: string | undefined): target is string => target !== undefined && !seen.has(target);
  return lexSource(file, decodeText(bytes), (one) => isNew(targetOf(place, file, one)))?.flatMap((one) => {
    const target = targetOf(place, file, one);
    return isNew(target) && seen.add(target) ? { ...one, file, target } : [];
  });
}

/** The value of `ScannedFolder.firstFiles`. An unread file stands as its own target, so that any change to it is noticed. */
export function firstFilesOf(found: readonly FoundTarget[], unread: readonly string[]): string {
  return JSON.stringify([...found.map(({ target, file }) => [target, file]), ...unread.map((file) => [file, file])]);
}

/** Whether each target keeps its first file where these sources have this content. An edit on disk can only add targets. */
export function keepsFirstFiles(
  scanned: ScannedFolder,
  committed: ReadonlyMap<string, Buffer>,
  edited: ReadonlyMap<string, Buffer>,
): boolean {
  const owned = (files: ReadonlyMap<string, Buffer>): [string, Buffer][] =>
    [...files].filter(([file]) => isScanned(scanned, file));
  const [changes, edits] = [owned(committed), owned(edited)];
  const firstFiles = changes.length + edits.length === 0 ? [] : (JSON.parse(scanned.firstFiles) as [string, string][]);
  const targetsWhere = (test: (first: string) => boolean): string[] =>
    firstFiles.flatMap(([target, first]) => (test(first) ? target : []));
  const keepsOwn = ([file, bytes]: [string, Buffer]): boolean => {
    const earlier = new Set(targetsWhere((first) => first < file));
    const before = targetsWhere((first) => first === file);
    const now = newTargets(scanned, file, bytes, earlier)?.map(({ target }) => target);
    return now?.sort().join('\n') === before.sort().join('\n');
  };
  const all = new Set(targetsWhere(() => true));
  return changes.every(keepsOwn) && edits.every(([file, bytes]) => newTargets(scanned, file, bytes, all)?.length === 0);
}
