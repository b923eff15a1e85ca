// For the operations that only look.
import { locateCommit } from '../git/history';
import type { Selection } from '../planning/selection';
import { failure } from '../support/errors';
import { resolve } from './resolve';
import type { Resolved } from './resolve';
import { inspect, looking, withGit } from './session';
import type { CommonOptions } from './session';
import { openView } from './view';
import type { View } from './view';

export async function planIn(view: View, selection: Selection): Promise<Resolved> {
  const resolved = await resolve(view, selection);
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
