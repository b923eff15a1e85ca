// Whether a change, committed or not, touches what a plan was read from.
import * as path from 'node:path';
import { UNIT_MARKERS } from '../../change/work-rules';
import type { Sources } from '../../git/hooks/watch';
import { diffTrees, withoutFetching } from '../../git/objects';
import type { TreeChange } from '../../git/objects';
import type { Repository } from '../../git/repository';
import type { LocalWork } from '../../git/status';
import { FILE_NAMES, stampOf } from '../../support/disk';
import { baseName, closestIn, parentOf } from '../../support/paths';

export function isUnedited(stamps: Sources['stamps']): boolean {
  return stamps.every(([file, stamp]) => stampOf(file) === stamp);
}

function wasRead(repo: Repository, { stamps }: Sources): (file: string) => boolean {
  let read: Set<string> | undefined;
  return (file) => (read ??= new Set(stamps.map(([stamped]) => stamped))).has(`${repo.root}${path.sep}${file}`);
}

export function meetsWork(repo: Repository, sources: Sources, work: readonly LocalWork[]): boolean {
  const isRead = wasRead(repo, sources);
  return work.some(
    ({ path: file, kind }) =>
      UNIT_MARKERS.includes(baseName(file)) ||
      isRead(file) ||
      (kind !== 'modified' && isRead(parentOf(file) + FILE_NAMES)),
  );
}

/** How this commit differs from the plan's own, if the plan cannot. The hooks' `plan_holds` has the same rule. */
export async function harmlessChanges(
  repo: Repository,
  sources: Sources,
  commit: string,
): Promise<TreeChange[] | undefined> {
  if (sources.commit === commit) return [];
  const changes = await diffTrees(withoutFetching(repo.git), sources.commit, commit, true).catch(() => undefined);
  const { questions } = sources;
  const isRead = wasRead(repo, sources);
  const [paths, childrenOf, everythingUnder] = [
    new Set(questions.paths),
    new Set(questions.childrenOf),
    new Set(questions.everythingUnder),
  ];
  const wasAsked = (file: string): boolean =>
    paths.has(file) ||
    childrenOf.has(parentOf(file)) ||
    closestIn(everythingUnder, file) !== undefined ||
    questions.names.includes(baseName(file));
  const matters = ({ path: file, status, isFolder, isLinkOrSubmodule }: TreeChange): boolean =>
    isLinkOrSubmodule || (status === 'M' ? !isFolder && isRead(file) : wasAsked(file));
  return changes?.some(matters) ? undefined : changes;
}
