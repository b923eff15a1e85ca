// Of the strings in a folder's sources that have one target, a plan takes only the first. So a change to a source leaves the
// plan as it is while each target keeps its first file. Pure.
import { isApartFromBuildOf, isOfTests } from '../model/fixtures';
import { decodeText } from '../profiles/decode';
import type { ScannedFolder } from '../revision/inputs';
import { LIMITS } from '../support/limits';
import { closestIn, isWithin, parentOf, resolveInside } from '../support/paths';
import { lexSource, type Lexed } from './lex';
import { HERE } from './mention';

export type Place = Omit<ScannedFolder, 'firsts'>;

export interface Found extends Lexed {
  file: string;
  target: string;
}

function isOwnedBy({ folder, holes }: Pick<Place, 'folder' | 'holes'>, path: string): boolean {
  return isWithin(folder, path) && (holes.size === 0 || closestIn(holes, path) === undefined);
}

export function isScanned(place: Omit<Place, 'scopes'>, file: string): boolean {
  const { project = '', configs, side } = place;
  if (!isOwnedBy(place, file) || configs.has(file) || /(^|\/)(node_modules|\.yarn)\//.test(file)) return false;
  return side === 'both' || side === (isApartFromBuildOf(project, file) ? 'tests' : 'code');
}

/** Undefined for what stays in the folder. What a package's name means depends on the closest manifest and tsconfig. */
function targetOf(place: Place, file: string, { text, use }: Omit<Lexed, 'line'>): string | undefined {
  const { folder, project, scopes } = place;
  const isFromHere = text.startsWith(HERE) || (use === 'import' && text.startsWith('.'));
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
  place: Place,
  file: string,
  bytes: Buffer | undefined,
  seen: Set<string>,
): Found[] | undefined {
  if (!bytes || bytes.length > LIMITS.sourceBytes) return undefined;
  const isNew = (target: string | undefined): target is string => target !== undefined && !seen.has(target);
  return lexSource(file, decodeText(bytes), (one) => isNew(targetOf(place, file, one)))?.flatMap((one) => {
    const target = targetOf(place, file, one);
    return isNew(target) && seen.add(target) ? { ...one, file, target } : [];
  });
}

/** As `ScannedFolder` keeps them. A file that was not read counts as the first of a target that nothing can have. */
export function firstsOf(found: readonly Found[], unread: readonly string[]): string {
  return JSON.stringify([...found.map(({ target, file }) => [target, file]), ...unread.map((file) => [file, file])]);
}

/** Whether each target keeps its first file where these sources have this content. An edit on disk can only add targets. */
export function keepsFirsts(
  scanned: ScannedFolder,
  committed: ReadonlyMap<string, Buffer>,
  edited: ReadonlyMap<string, Buffer>,
): boolean {
  const owned = (files: ReadonlyMap<string, Buffer>): [string, Buffer][] =>
    [...files].filter(([file]) => isScanned(scanned, file));
  const [changes, edits] = [owned(committed), owned(edited)];
  const firsts = changes.length + edits.length === 0 ? [] : (JSON.parse(scanned.firsts) as [string, string][]);
  const targetsWhere = (test: (first: string) => boolean): string[] =>
    firsts.flatMap(([target, first]) => (test(first) ? target : []));
  const keepsOwn = ([file, bytes]: [string, Buffer]): boolean => {
    const earlier = new Set(targetsWhere((first) => first < file));
    const targets = newTargets(scanned, file, bytes, earlier)?.map(({ target }) => target);
    return (
      targets?.sort().join('\n') ===
      targetsWhere((first) => first === file)
        .sort()
        .join('\n')
    );
  };
  const all = new Set(targetsWhere(() => true));
  return changes.every(keepsOwn) && edits.every(([file, bytes]) => newTargets(scanned, file, bytes, all)?.length === 0);
}
