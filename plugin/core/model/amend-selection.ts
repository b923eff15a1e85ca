import { badInput } from '../support/errors';
import { didYouMean, unique } from '../support/text';
import {
  emptySelection,
  selectorsIn,
  uniqueSelectors,
  withoutEmptyLists,
  type AskedSelection,
  type SelectionOptions,
  type Selector,
} from './selection';
import { parseShard } from './shards';

/** Rewrites what the user typed relative to a folder, so that it means the same from anywhere later. */
export interface Anchors {
  selector: (selector: Selector) => Selector;
  manifest: (file: string) => string;
  folder: (folder: string) => string;
}

export function namesSelection(options: SelectionOptions): boolean {
  const { profile, addProfile, removeProfile, manifest, folder, drop, noProfile, affected, base, head } = options;
  const lists = [profile, addProfile, removeProfile, manifest, folder, drop, selectorsIn(options)];
  const hasFlag = Boolean(noProfile || affected || base || head || options.shard !== undefined);
  return hasFlag || lists.some((list) => list?.length);
}

/** Applies every selection flag except `drop`, which needs the graph. Gives undefined when there was no selection and the flags name none. */
export function amendSelection(
  current: AskedSelection | undefined,
  options: SelectionOptions,
  anchors: Anchors,
): AskedSelection | undefined {
  if (!namesSelection(options)) return current;
  const { profile = [], addProfile = [], removeProfile = [], manifest = [], folder = [], base, head } = options;
  if (options.noProfile && profile.length + addProfile.length > 0) {
    throw badInput('--no-profile contradicts --profile and --add-profile.', 'Pass only one of them.');
  }
  const start = options.noProfile || profile.length > 0 || !current ? emptySelection() : current;
  const profiles = new Set([...start.profiles, ...profile, ...addProfile]);
  for (const name of new Set(removeProfile)) {
    if (profiles.delete(name)) continue;
    throw badInput(
      `The profile "${name}" is not part of the selection.`,
      `${didYouMean(name, profiles)}"monosparse status" shows the selection.`,
    );
  }
  if ((base || head) && !options.affected && !start.affected) {
    throw badInput('--base and --head belong to --affected.', 'Add --affected.');
  }
  const selectors = [...start.selectors, ...selectorsIn(options).map(anchors.selector)];
  const affected = options.affected || base || head ? { base, head } : start.affected;
  const shard = options.shard === undefined ? start.shard : parseShard(options.shard);
  return withoutEmptyLists({
    profiles: [...profiles],
    selectors: uniqueSelectors(selectors),
    manifests: unique(start.manifests, manifest.map(anchors.manifest)),
    ...(affected && { affected }),
    folders: unique(start.folders ?? [], folder.map(anchors.folder)),
    dropped: start.dropped,
    ...(shard && { shard }),
  });
}
