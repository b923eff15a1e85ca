// What a worktree brings to a plan beside the selection that is asked for.
import type { Request } from '../planning/plan';
import { describeSelector, selectorsIn } from '../planning/selection';
import type { Selection, SelectionOptions } from '../planning/selection';
import type { Loan } from './loan';
import type { State } from './state';

export function lossWarning({ file, ...selector }: Request['selectors'][number]): string {
  const cure = file === undefined ? '--profile or --no-profile starts a new selection' : `Correct ${file}`;
  return `${describeSelector(selector)} names nothing at this revision, so the checkout goes on without it. ${cure}.`;
}

export interface Carried {
  loan?: Loan;
  /** The part of the selection that was chosen earlier. A project that it names may be gone since. */
  earlier?: Selection;
  /** Projects that the user made here, or that took the place of a selected one. */
  joined?: readonly string[];
}

/** What is typed just now is not carried over, and neither is anything once the selection is replaced. */
export function carriedOver(state: State | undefined, typed: SelectionOptions = {}): Carried {
  if (!state || typed.noProfile || typed.profile?.length) return {};
  const fresh = new Set(selectorsIn(typed).map(describeSelector));
  const { profiles, selectors } = state.selection;
  const earlier = {
    ...state.selection,
    profiles: profiles.filter((name) => !typed.addProfile?.includes(name)),
    selectors: selectors.filter((selector) => !fresh.has(describeSelector(selector))),
  };
  return { earlier, joined: state.joined };
}
