// Reads a commit's files. In a partial clone each fetch is a round trip, so a fetch also takes what will be wanted next.
import { missingObjects, prefetch, readBlobs } from '../git/objects';
import type { Repository } from '../git/repository';
import type { Layout } from '../model/layout';
import { SUBMODULE_MODE, type FileTree, type TreeEntry } from '../model/tree';

export class BlobReader {
  /** Each gives, for the files that are asked for now, others that will probably be read next. */
  public readonly guesses: ((tree: FileTree, asked: readonly TreeEntry[]) => TreeEntry[])[] = [];
  /** What will probably be checked out. Those files are fetched, but not read. */
  public comingLayout: () => Layout | undefined = () => undefined;
  private readonly loaded = new Map<string, Buffer>();

  public constructor(
    private readonly repo: Repository,
    private readonly tree: FileTree,
  ) {}

  public get({ oid }: TreeEntry): Buffer | undefined {
    return this.loaded.get(oid);
  }

  public async load(entries: readonly TreeEntry[]): Promise<void> {
    const { repo, tree } = this;
    let oids = this.unread(entries);
    if ((await missingObjects(repo, oids)).length > 0) {
      oids = this.unread([...entries, ...this.guesses.flatMap((guess) => guess(tree, entries))]);
      await prefetch(repo, [...oids, ...this.unread(this.comingLayout()?.entriesIn(tree) ?? [])]);
    }
    (await readBlobs(repo.git, oids)).forEach((content, index) => this.loaded.set(oids[index] ?? '', content));
  }

  /** An id of zeros stands for a file that no commit has yet. */
  private unread(entries: readonly TreeEntry[]): string[] {
    const blobs = entries.filter(
      ({ mode, oid }) => mode !== SUBMODULE_MODE && !this.loaded.has(oid) && !/^0+$/.test(oid),
    );
    return [...new Set(blobs.map((entry) => entry.oid))];
  }
}
