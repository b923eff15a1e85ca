// What the sources, tests and stylesheets of a folder name outside it. The answer is stored for the whole folder, and for
// each run of its files, so that a commit costs only the runs that it changes.
import { isApartFromBuild, isOfTests } from '../model/fixtures';
import type { ProjectGraph } from '../model/graph';
import { DEEP_CONFIG, SOURCE_FILE } from '../model/questions';
import { SYMLINK_MODE, type TreeEntry } from '../model/tree';
import { decodeText } from '../profiles/decode';
import { hashOf } from '../revision/inputs';
import type { Revision } from '../revision/revision';
import { LIMITS } from '../support/limits';
import { closestIn, isWithin, parentOf, resolveInside } from '../support/paths';
import { lexSource, type Lexed } from './lex';
import { HERE } from './mention';
import { configsIn } from './seeds';

interface Scan {
  /** Of those with one `target`, the first is enough. */
  found: (Lexed & { file: string; target: string })[];
  /** The files that are past the limits. */
  unread: string[];
}

export interface Sources extends Scan {
  /** Dockerfiles and tsconfigs at any depth, which are read as configs. */
  configs: string[];
  /** The files that are to be read one by one: links, and those that differ from the commit. */
  singles: string[];
}

/** Which of a folder's files are read. */
export interface SourceRules {
  /** True of a file that is not to be fetched, as where a profile excludes it. */
  isLeftOut(file: string): boolean;
  /** Changes whenever `isLeftOut` could for the folder's files. Undefined where that cannot be told. */
  basisOf(folder: string): string | undefined;
  fixturesIn(folder: string): readonly string[];
}

/** The files of one folder. */
interface Part {
  folder: string;
  /** The projects that are nested in it, and the fixtures that are left out. */
  holes: readonly string[];
  /** Changes whenever what is found in the same files could. */
  basis: string;
  owns: (path: string) => boolean;
  isRead: (file: string) => boolean;
}

interface Run {
  key: string;
  part: Part;
  entries: TreeEntry[];
  /** The folders with a manifest or a tsconfig of their own. */
  scopes: ReadonlySet<string>;
  scan?: Scan;
}

/** One object id in 32 ends a run, so a changed file leaves the other runs as they were. */
const ENDS_RUN = /^0[0-7]/;

function runsOf(part: Part, files: readonly TreeEntry[]): Run[] {
  const scopes = new Set(
    files.flatMap(({ path }) => (/\/(package|[jt]sconfig)\.json$/.test(path) ? parentOf(path) : [])),
  );
  const runs: TreeEntry[][] = [[]];
  for (const entry of files) {
    if (!SOURCE_FILE.test(entry.path) || !entry.mode.startsWith('10') || /^0+$/.test(entry.oid)) continue;
    runs.at(-1)?.push(entry);
    if (ENDS_RUN.test(entry.oid)) runs.push([]);
  }
  const basis = hashOf([part.basis, ...scopes].join('\0'));
  return runs.map((entries) => ({
    key: hashOf(basis + entries.map(({ path, oid }) => path + oid).join('\0')),
    part,
    entries,
    scopes,
  }));
}

function firstOfEachTarget(found: Scan['found']): Scan['found'] {
  const seen = new Set<string>();
  return found.filter(({ target }) => !seen.has(target) && seen.add(target));
}

export class SourceReader {
  public constructor(
    private readonly revision: Revision,
    private readonly graph: ProjectGraph,
    private readonly rules: SourceRules,
  ) {}

  public async read(folders: readonly string[]): Promise<Map<string, Sources>> {
    const parts = folders.map((folder) => this.partOf(folder));
    const [edited, committed] = await Promise.all([this.revision.edited(), this.readCommitted(parts)]);
    for (const { folder, isRead } of edited.length > 0 ? parts : []) {
      const own = edited.filter(isRead);
      committed.get(folder)?.configs.push(...own.filter((file) => DEEP_CONFIG.test(file)));
      committed.get(folder)?.singles.push(...own.filter((file) => SOURCE_FILE.test(file)));
    }
    return committed;
  }

  private partOf(folder: string): Part {
    const { graph, revision, rules } = this;
    const owner = graph.ownerOf(folder)?.root;
    const holes = new Set([...graph.rootsBeneath(folder), ...rules.fixturesIn(folder)]);
    const owns = (path: string): boolean =>
      isWithin(folder, path) && (holes.size === 0 || closestIn(holes, path) === undefined);
    const parsed = new Set(owner === folder ? configsIn(revision.tree, folder) : []);
    const isRead = (file: string): boolean =>
      owns(file) && !parsed.has(file) && !/(^|\/)(node_modules|\.yarn)\//.test(file) && !rules.isLeftOut(file);
    revision.tree.asked.add('sources', folder);
    return { folder, holes: [...holes], basis: [folder, owner, graph.root, ...holes].join('\0'), owns, isRead };
  }

  private async readCommitted(parts: readonly Part[]): Promise<Map<string, Sources>> {
    const { tree, facts } = this.revision;
    const all = new Map<string, Sources>();
    const fresh = parts.flatMap((part) => {
      const basis = this.rules.basisOf(part.folder);
      const key = basis && hashOf([basis, part.basis, tree.idOf(part.folder)].join('\0'));
      const known = key && facts.get<Sources>(key);
      if (known) all.set(part.folder, known);
      const files = known
        ? undefined
        : tree
            .aside()
            .entriesUnder(part.folder, part.holes)
            .filter(({ path }) => part.isRead(path));
      return files ? { folder: part.folder, key, files, runs: runsOf(part, files) } : [];
    });
    const runs = fresh.flatMap((one) => one.runs);
    for (const run of runs) run.scan = facts.get(run.key);
    await this.scan(runs.filter(({ scan }) => !scan));
    for (const { folder, key, files, runs: own } of fresh) {
      const sources = {
        found: firstOfEachTarget(own.flatMap(({ scan }) => scan?.found ?? [])),
        unread: own.flatMap(({ scan }) => scan?.unread ?? []),
        configs: files.flatMap(({ path }) => (DEEP_CONFIG.test(path) ? path : [])),
        singles: files.flatMap(({ path, mode }) => (mode === SYMLINK_MODE ? path : [])),
      };
      if (key) facts.set(key, sources);
      all.set(folder, sources);
    }
    return all;
  }

  /** Undefined for what stays in the folder. What a package's name means depends on the closest manifest and tsconfig. */
  private targetOf({ part, scopes }: Run, file: string, { text, use }: Omit<Lexed, 'line'>): string | undefined {
    const isFromHere = text.startsWith(HERE) || (use === 'import' && text.startsWith('.'));
    if (!isFromHere) return `${use} ${use === 'import' ? closestIn(scopes, file) : parentOf(file)}\0${text}`;
    const target = resolveInside(parentOf(file), text.replace(HERE, '.'));
    // A lean plan may leave the tests unread, except for those that the project's code imports.
    const entersTests = (path: string): boolean =>
      use === 'import' && isApartFromBuild(this.graph, path) && !isApartFromBuild(this.graph, file);
    return target === undefined || (part.owns(target) && !entersTests(target))
      ? undefined
      : `${use} ${isOfTests(file.slice(part.folder.length))} ${target}`;
  }

  private async scan(runs: readonly Run[]): Promise<void> {
    const { blobs, facts } = this.revision;
    const states = new Map<TreeEntry, { run: Run; scan: Scan; seen: Set<string> }>();
    for (const run of runs) {
      const state = { run, scan: (run.scan = { found: [], unread: [] }), seen: new Set<string>() };
      run.entries.forEach((entry) => states.set(entry, state));
    }
    await blobs.visit(states, LIMITS.sourceBytes, ({ path: file }, { run, scan, seen }, bytes) => {
      const isNew = (target: string | undefined): target is string => target !== undefined && !seen.has(target);
      const lexed = bytes && lexSource(file, decodeText(bytes), (one) => isNew(this.targetOf(run, file, one)));
      if (!lexed) scan.unread.push(file);
      for (const found of lexed ?? []) {
        const target = this.targetOf(run, file, found);
        if (!isNew(target)) continue;
        seen.add(target);
        scan.found.push({ ...found, file, target });
      }
    });
    runs.forEach(({ key, scan }) => facts.set(key, scan));
  }
}
