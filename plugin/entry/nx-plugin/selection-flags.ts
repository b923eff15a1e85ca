import { SELECTOR_OPTIONS, type SelectionOptions } from '../../core/model/selection';

export type NxSelectionFlags = Omit<SelectionOptions, 'profile'> & { profile?: readonly string[] | string | boolean };

/** Undoes what `nx run` does to flags: `--no-profile` arrives as `profile: false`, and "a,!b" split at the comma. */
export function fromNxFlags<T extends NxSelectionFlags>(flags: T): Omit<T, 'profile'> & SelectionOptions {
  const { profile, noProfile } = flags;
  const rejoined = Object.values(SELECTOR_OPTIONS).flatMap((key): [string, string[]][] => {
    const values = flags[key] ?? [];
    return values.some((value) => value.startsWith('!')) ? [[key, [values.join(',')]]] : [];
  });
  const profiles = typeof profile === 'boolean' ? [] : [profile ?? []].flat();
  return { ...flags, ...Object.fromEntries(rejoined), profile: profiles, noProfile: noProfile || profile === false };
}
