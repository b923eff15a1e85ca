// For the operations that only look.
import { locateCommit } from '../git/history';
import { emptySelection, SELECTOR_OPTIONS, SELECTORS } from '../planning/selection';
import type { Selection } from '../planning/selection';
import { failure } from '../support/errors';
import type { Select } from '../workspaces/tool';
import { amend } from './amend';
import type { Carried } from './carried';
import { resolve } from './resolve';
import type { Resolved } from './resolve';
import { inspect, looking, withGit } from './session';
import type { CommonOptions } from './session';
import { openView } from './view';
import type { View } from './view';

export async function planIn(view: View, selection: Selection, carried?: Carried): Promise<Resolved> {
  const resolved = await resolve(view, selection, carried);
  if (resolved.incomplete) throw failure(resolved.incomplete.message, resolved.incomplete.hint);
  return resolved;
}

/** Runs with the revision that the options name. */
export function withView<T>(options: CommonOptions & { ref?: string }, run: (view: View) => Promise<T>): Promise<T> {
  return looking(options, async (session) => {
    const commit = options.ref === undefined ? undefined : (await locateCommit(session.repo, options.ref)).commit;
    return run(await openView(session, { commit }));
  });
}

/** Runs with the workspace of the working tree, and runs no tool to load it. */
export function withSite<T>(options: CommonOptions, run: (site: View) => Promise<T>): Promise<T> {
  return withGit(options, async (git) => run(await openView(await inspect(git), { mayRunTools: false })));
}

/** Evaluates selectors as typed in the current folder. */
export function selectIn(view: View): Select {
  return async (selectors) => {
    const flags = Object.fromEntries(
      SELECTORS.map((name) => [
        SELECTOR_OPTIONS[name],
        selectors.filter(({ selector }) => selector === name).map(({ argument }) => argument),
      ]),
    );
    const { plan } = await planIn({ ...view, warnings: [] }, (await amend(view, undefined, flags)) ?? emptySelection());
    return [...plan.projects.keys()];
  };
}
