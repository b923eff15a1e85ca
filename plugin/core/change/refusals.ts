// When a change is refused. Pure.
import { refusal, type MonosparseError } from '../support/errors';
import { indentedList, sortedUnique } from '../support/text';
import { touchesFiles, usesSparseIndex, type Blocker, type Change } from './change';

const DANGERS = {
  leaves: [
    'is in folders that would leave the checkout',
    'Commit it, or put it away with "git stash -u", or keep its folder in the selection (--add-profile, --to).',
  ],
  overwritten: ['would be overwritten', 'Commit or stash tracked files, and move the others out of the way.'],
  hides: [
    'stands where absent files would come',
    'Move it out of the way, or run "monosparse sync", which takes it for an edit of those.',
  ],
} as const;

export function refusalFor(blockers: readonly Blocker[]): MonosparseError {
  const dangers = [...new Set(blockers.map((blocker) => blocker.danger))];
  const sections = dangers.map((danger) => {
    const lines = blockers.filter((blocker) => blocker.danger === danger).map(({ path, what }) => `${path} (${what})`);
    return `This local work ${DANGERS[danger][0]}:\n${indentedList(lines)}`;
  });
  const hint = `Nothing was changed. ${dangers.map((danger) => DANGERS[danger][1]).join(' ')}`;
  return refusal(sections.join('\n'), hint, sortedUnique(blockers.map((blocker) => blocker.path)));
}

/** Refuses while files have conflicts, as `git checkout` does unless it only starts a new branch here. */
export function refuseIfConflicted({ survey }: Change): void {
  const paths = survey.work.filter((item) => item.kind === 'conflicted').map((item) => item.path);
  if (paths.length === 0) return;
  const hint = 'Nothing was changed. Resolve them, stage them with "git add", and try again.';
  throw refusal(`These files have conflicts:\n${indentedList(paths)}`, hint, paths);
}

/** Throws if the change would lose work, or has any other blocker that may not just stay. */
export function refuseIfBlocked(change: Change, mayStay: (blocker: Blocker) => boolean = () => true): void {
  const blockers = change.blockers.filter((blocker) => blocker.danger === 'overwritten' || !mayStay(blocker));
  if (blockers.length > 0) throw refusalFor(blockers);
  // Git corrupts a sparse index that has an intent-to-add entry at the next change of the cone.
  const paths = change.survey.work.filter((item) => item.kind === 'intent-to-add').map((item) => item.path);
  if (paths.length === 0 || !usesSparseIndex(change) || !touchesFiles(change)) return;
  const hint = 'Nothing was changed. Stage them with "git add", or set "sparseIndex": false in .sparse/config.json.';
  throw refusal(`Git can corrupt a sparse index that has intent-to-add files:\n${indentedList(paths)}`, hint, paths);
}
