// What a release does to a project that it knows only by its skeleton. That comes out as in a full clone. Pure.
import { isDeepStrictEqual } from 'node:util';
import { objectIfValid } from '../../core/profiles/json';
import { baseName } from '../../core/support/paths';
import { asObject } from '../../core/support/values';
import { countLostLines, type Edit } from './lines';

const VERSION = /[~^]?\b\d+\.\d+\.\d+(-[\w.-]+)?(\+[\w.-]+)?/g;
const CHANGELOG = /^(changelog|changes|history|releases?)(\.(md|json|txt))?$/i;
const RANGES = /^(dev|peer|optional)?dependencies$/i;

const withoutVersions = (text: string): string => text.replace(VERSION, '');

/** Of a dependency, only the name is left. */
function manifestWithoutVersions(file: string, text: string): unknown {
  const fields = Object.entries(objectIfValid(file, Buffer.from(text))).filter(
    ([key]) => !['version', 'gitHead'].includes(key),
  );
  const kept = fields.map(([key, value]) => [key, RANGES.test(key) ? Object.keys(asObject(value)).sort() : value]);
  return kept.length > 0 ? Object.fromEntries(kept) : text;
}

/** Whether the edit changes only versions and ranges, or is to a changelog that keeps most of its lines. */
export function isReleaseEdit({ path, before, after }: Edit): boolean {
  const [was, is] = [withoutVersions(before), withoutVersions(after)];
  // A release rewords and moves the entries that were waiting for it.
  if (CHANGELOG.test(baseName(path))) return before === '' || countLostLines(was, is) < countLostLines(was, '') / 2;
  if (was === is) return before !== '';
  return (
    baseName(path) === 'package.json' &&
    isDeepStrictEqual(manifestWithoutVersions(path, before), manifestWithoutVersions(path, after))
  );
}
