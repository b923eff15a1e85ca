// Planning from the files that a partial clone has, so that the map fetches nothing for what is not selected.
import { missingObjects, promisorRemotes } from '../../core/git/objects';
import { DEEP_CONFIG, SOURCE_FILE } from '../../core/model/questions';
import { SUBMODULE_MODE } from '../../core/model/tree';
import type { SkipsSource } from '../../core/plan/with-needs';
import type { Revision } from '../../core/revision/revision';

export interface Unfetched {
  sources: readonly string[];
  /** Gives the files that `plan` passed over beside its result. */
  during<T>(plan: (skips: SkipsSource) => Promise<T>): Promise<{ result: T; missed: string[] }>;
}

/** From here on, the revision takes a file that is not here for one that does not exist. */
export async function stopFetching({ session: { repo }, tree, blobs }: Revision): Promise<Unfetched> {
  const entries = promisorRemotes(repo).length > 0 ? tree.unrecorded().entriesUnder('') : [];
  const oids = entries.flatMap(({ mode, oid }) => (mode === SUBMODULE_MODE ? [] : oid));
  const missing = new Set(await missingObjects(repo, oids));
  const files = new Set(entries.flatMap(({ path, oid }) => (missing.has(oid) ? path : [])));
  const missed = new Set<string>();
  const passesOver = (file: string): boolean => files.has(file) && Boolean(missed.add(file));
  blobs.isWithheld = ({ path }): boolean => passesOver(path);
  return {
    sources: [...files].filter((file) => SOURCE_FILE.test(file)),
    async during(plan) {
      missed.clear();
      const result = await plan((file) => (SOURCE_FILE.test(file) || DEEP_CONFIG.test(file)) && passesOver(file));
      return { result, missed: [...missed] };
    },
  };
}
