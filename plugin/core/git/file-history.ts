// The blobs that `git log -p` and `git blame` read for some files, fetched in batches.
import { groupBy } from '../support/paths';
import { unique } from '../support/text';
import { treeChange, type TreeChange } from './diffs';
import { fetchObjects, missingObjects, prefetchTrees } from './objects';
import { headCommit, type Repository } from './repository';
import { joinLines, type Git } from './run';

/** What one commit does to one file, against one parent. */
interface FileChange extends TreeChange {
  /** "COMMIT PARENT", as `diff-tree --stdin` takes a pair. */
  pair: string;
  /** Set for a rename. */
  oldPath?: string;
}

const COMMITS_AT_ONCE = 2_000;
const OBJECTS_AT_ONCE = 20_000;

function* chunksOf<T>(items: readonly T[], size: number): Generator<T[]> {
  for (let start = 0; start < items.length; start += size) yield items.slice(start, start + size);
}

async function changesOf(git: Git, pairs: readonly string[], renames: string): Promise<FileChange[]> {
  const args = ['diff-tree', '--stdin', '--always', '--root', '-r', '-z', renames];
  const fields = await git.records(args, { input: joinLines(pairs), env: { GIT_INDEX_FILE: '' }, isLarge: true });
  const changes: FileChange[] = [];
  for (let index = 0, at = -1; index < fields.length; index++) {
    const record = fields[index] ?? '';
    if (!record.startsWith(':')) {
      at++;
      continue;
    }
    const oldPath = / R\d*$/.test(record) ? fields[++index] : undefined;
    changes.push({ ...treeChange(record, fields[++index] ?? ''), pair: pairs[at] ?? '', oldPath });
  }
  return changes;
}

class Backfill {
  public fetched = 0;
  /** The names that wanted files had before. */
  private readonly earlierNames = new Set<string>();
  private readonly searched = new Set<string>();

  public constructor(
    private readonly repo: Repository,
    private readonly holds: (file: string) => boolean,
  ) {}

  /** A rename makes the file's earlier name wanted too, so the commits are searched again until none is new. */
  public async take(pairs: readonly string[]): Promise<void> {
    const changes = await changesOf(this.repo.git, pairs, '--no-renames');
    const byPair = groupBy(changes, ({ pair }) => pair);
    for (let names = -1; names < this.earlierNames.size;) {
      names = this.earlierNames.size;
      const wanted = changes.filter(({ path }) => this.isWanted(path));
      const suspects = this.withPossibleRenames(wanted, byPair, pairs);
      // Git compares what a commit adds with all that it deletes.
      const compared = suspects.flatMap((pair) => byPair.get(pair) ?? []).filter(({ status }) => status !== 'M');
      await this.fetch([...wanted, ...compared].flatMap(({ oids }) => oids));
      for (const { path, oldPath } of suspects.length > 0 ? await changesOf(this.repo.git, suspects, '-M') : []) {
        if (oldPath !== undefined && this.isWanted(path) && !this.isWanted(oldPath)) this.earlierNames.add(oldPath);
      }
    }
  }

  private isWanted(file: string): boolean {
    return this.holds(file) || this.earlierNames.has(file);
  }

  /** A file that a merge takes as it is from one parent is not looked for in the others. */
  private withPossibleRenames(
    wanted: readonly FileChange[],
    byPair: ReadonlyMap<string, FileChange[]>,
    pairs: readonly string[],
  ): string[] {
    const commitOf = (pair: string): string => pair.split(' ')[0] ?? '';
    const keyOf = ({ pair, path }: FileChange): string => `${commitOf(pair)} ${path}`;
    const [parents, differing] = [groupBy(pairs, commitOf), groupBy(wanted, keyOf)];
    const added = wanted.filter(
      (change) =>
        change.status === 'A' &&
        !this.searched.has(keyOf(change)) &&
        differing.get(keyOf(change))?.length === parents.get(commitOf(change.pair))?.length,
    );
    added.forEach((change) => this.searched.add(keyOf(change)));
    const deletesAny = (pair: string): boolean | undefined => byPair.get(pair)?.some(({ status }) => status === 'D');
    return unique(added.map(({ pair }) => pair)).filter(deletesAny);
  }

  private async fetch(oids: readonly string[]): Promise<void> {
    const missing = await missingObjects(this.repo, oids);
    for (const batch of chunksOf(missing, OBJECTS_AT_ONCE)) await fetchObjects(this.repo, batch);
    this.fetched += missing.length;
  }
}

/** `limits` are arguments of `git rev-list`. */
export async function fetchFileHistory(
  repo: Repository,
  holds: (file: string) => boolean,
  limits: readonly string[],
): Promise<{ commits: number; objects: number }> {
  const lines = await repo.git.lines(['rev-list', '--parents', '--topo-order', ...limits, headCommit(repo)]);
  const commits = lines.map((line) => line.split(' '));
  const pairsOf = ([commit = '', ...parents]: string[]): string[] =>
    parents.length > 0 ? parents.map((parent) => `${commit} ${parent}`) : [commit];
  const backfill = new Backfill(repo, holds);
  for (const chunk of chunksOf(commits, COMMITS_AT_ONCE)) {
    await prefetchTrees(repo, [...new Set(chunk.flat())]);
    await backfill.take(chunk.flatMap(pairsOf));
  }
  return { commits: commits.length, objects: backfill.fetched };
}
