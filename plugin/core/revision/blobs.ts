// Reads a commit's files. In a partial clone each fetch is a round trip, so a fetch also takes what will be wanted next.
import { blobSizes, fetchObjects, missingObjects, readBlobs } from '../git/objects';
import type { Repository } from '../git/repository';
import type { Layout } from '../model/layout';
import { SUBMODULE_MODE, type FileTree, type TreeEntry } from '../model/tree';

const BATCH_BYTES = 16 * 1024 * 1024;

const oidsOf = (entries: readonly TreeEntry[]): string[] => entries.map(({ oid }) => oid);

export class BlobReader {
  /** Each gives, for the files that are asked for now, others that will probably be read next. */
  public readonly guesses: ((tree: FileTree, asked: readonly TreeEntry[]) => TreeEntry[])[] = [];
  /** What will probably be checked out. Those files are fetched, but not read. */
  public comingLayout: () => Layout | undefined = () => undefined;
  /** The files that a caller is reading in several steps, so that one trip serves them all. */
  public wantedNext: readonly TreeEntry[] = [];
  /** A file of which this is true is neither fetched nor read. */
  public isWithheld: (entry: TreeEntry) => boolean = () => false;
  private readonly loaded = new Map<string, Buffer>();

  public constructor(
    private readonly repo: Repository,
    private readonly tree: FileTree,
  ) {}

  public get({ oid }: TreeEntry): Buffer | undefined {
    return this.loaded.get(oid);
  }

  public async load(wanted: readonly TreeEntry[]): Promise<void> {
    const entries = wanted.filter((entry) => !this.isWithheld(entry));
    const oids = this.unread([...entries, ...(await this.fetch(entries))]);
    (await readBlobs(this.repo.git, oids)).forEach((content, index) => this.loaded.set(oids[index] ?? '', content));
  }

  /** For many files: they are read in batches and not kept. One that is over `maxBytes` comes with no content. */
  public async visit<T>(
    wanted: ReadonlyMap<TreeEntry, T>,
    maxBytes: number,
    take: (entry: TreeEntry, purpose: T, content: Buffer | undefined) => void,
  ): Promise<void> {
    const entries = [...wanted.keys()];
    const use = (entry: TreeEntry, content?: Buffer): void => take(entry, wanted.get(entry) as T, content);
    if (entries.length === 0) return;
    const { git } = this.repo;
    await this.fetch(entries);
    const sizes = await blobSizes(git, oidsOf(entries));
    const batches: TreeEntry[][] = [];
    let total = 0;
    for (const [index, entry] of entries.entries()) {
      const size = sizes[index] || 0;
      if (size > maxBytes) use(entry);
      else (batches[Math.floor((total += size) / BATCH_BYTES)] ??= []).push(entry);
    }
    for (const batch of Object.values(batches)) {
      const contents = await readBlobs(git, oidsOf(batch));
      batch.forEach((entry, index) => use(entry, contents[index]));
    }
  }

  /** Fetches these files with those that will probably be read next, and gives the latter. */
  private async fetch(entries: readonly TreeEntry[]): Promise<TreeEntry[]> {
    const { repo, tree } = this;
    const asked = new Set(this.unread(entries));
    const missing = await missingObjects(repo, asked);
    if (missing.length === 0) return [];
    const next = this.wantedNext.filter((entry) => !this.isWithheld(entry));
    const guessed = [...next, ...this.guesses.flatMap((guess) => guess(tree, [...entries, ...next]))];
    const coming = this.comingLayout()?.entriesIn(tree) ?? [];
    const ahead = this.unread([...guessed, ...coming]).filter((oid) => !asked.has(oid));
    await fetchObjects(repo, [...missing, ...(await missingObjects(repo, ahead))]);
    return guessed;
  }

  /** An id of zeros stands for a file that no commit has yet. */
  private unread(entries: readonly TreeEntry[]): string[] {
    const oids = oidsOf(entries.filter(({ mode }) => mode !== SUBMODULE_MODE));
    return [...new Set(oids.filter((oid) => !this.loaded.has(oid) && !/^0+$/.test(oid)))];
  }
}
