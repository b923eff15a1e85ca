// What the sources, tests and stylesheets of a folder name outside it. The answer is stored for the whole folder, and for
// each run of its files, so that a commit costs only the runs that it changes.
import { projectAt, type ProjectGraph } from '../model/graph';
import { DEEP_CONFIG, SOURCE_FILE } from '../model/questions';
import { SYMLINK_MODE, type TreeEntry } from '../model/tree';
import type { Revision } from '../revision/revision';
import { hashOf } from '../support/hash';
import { LIMITS } from '../support/limits';
import { parentOf, pathsOf } from '../support/paths';
import { configsIn } from './seeds';
import { firstFilesOf, isScanned, newTargets, type FoundTarget, type ScanPlace } from './targets';

interface Scan {
  found: FoundTarget[];
  /** The files that are past the limits. */
  unread: string[];
}

export interface Sources extends Scan {
  /** Dockerfiles and tsconfigs at any depth, which are read as configs. */
  configs: string[];
  /** The files that are to be read one by one: links, and those that differ from the commit. */
  singles: string[];
  scopes: string[];
}

/** Which of a folder's files are read. */
export interface SourceRules {
  sideOf(folder: string): ScanPlace['side'];
  /** For a folder with files that are not to be fetched, as where a profile excludes them. */
  unwantedIn(folder: string): ((file: string) => boolean) | undefined;
  fixturesIn(folder: string): readonly string[];
}

/** The files of one folder. */
interface Part {
  place: Omit<ScanPlace, 'scopes'>;
  /** All that the result depends on beside the files themselves. */
  basis: string;
  isUnwanted?: (file: string) => boolean;
}

const isRead = ({ place, isUnwanted }: Part, file: string): boolean => isScanned(place, file) && !isUnwanted?.(file);

interface Run {
  key: string;
  place: ScanPlace;
  entries: TreeEntry[];
  scan?: Scan;
}

/** One object id in 32 ends a run, so a changed file leaves the other runs as they were. */
const ENDS_RUN = /^0[0-7]/;

function runsOf(part: Part, files: readonly TreeEntry[], scopes: readonly string[]): Run[] {
  const runs: TreeEntry[][] = [[]];
  for (const entry of files) {
    if (!SOURCE_FILE.test(entry.path) || !entry.mode.startsWith('10') || /^0+$/.test(entry.oid)) continue;
    runs.at(-1)?.push(entry);
    if (ENDS_RUN.test(entry.oid)) runs.push([]);
  }
  const [basis, place] = [hashOf([part.basis, ...scopes].join('\0')), { ...part.place, scopes: new Set(scopes) }];
  const keyOf = (entries: TreeEntry[]): string => hashOf(basis + entries.map(({ path, oid }) => path + oid).join('\0'));
  return runs.map((entries) => ({ key: keyOf(entries), place, entries }));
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
    const { overlay, tree, recorder } = this.revision;
    // Most folders have only their configs on disk.
    const hasSources = ({ place }: Part, layout = overlay?.layout): boolean =>
      !layout ||
      layout.holdsWhole(place.folder) ||
      layout
        .entriesIn(tree.unrecorded(), place.folder)
        .some(({ path }) => SOURCE_FILE.test(path) && isScanned(place, path));
    const onDisk = overlay ? parts.filter((part) => hasSources(part)).map(({ place }) => place.folder) : [];
    const [edited, committed] = await Promise.all([this.revision.edited(onDisk), this.readCommitted(parts)]);
    for (const part of parts) {
      const { found = [], unread = [], scopes, configs, singles } = committed.get(part.place.folder) ?? {};
      recorder.scanned.push({ ...part.place, scopes: new Set(scopes), firstFiles: firstFilesOf(found, unread) });
      const own = edited.filter((file) => isRead(part, file));
      configs?.push(...own.filter((file) => DEEP_CONFIG.test(file)));
      singles?.push(...own.filter((file) => SOURCE_FILE.test(file)));
    }
    return committed;
  }

  private partOf(folder: string): Part {
    const { graph, revision, rules } = this;
    const project = projectAt(graph, folder);
    const holes = new Set([...graph.rootsBeneath(folder), ...rules.fixturesIn(folder)]);
    const configs = new Set(graph.ownerOf(folder)?.root === folder ? configsIn(revision.tree, folder) : []);
    const side = rules.sideOf(folder);
    revision.tree.asked.add('sources', folder);
    return {
      place: { folder, project, holes, configs, side },
      basis: [folder, project, side, configs.size > 0, ...holes].join('\0'),
      isUnwanted: rules.unwantedIn(folder),
    };
  }

  private async readCommitted(parts: readonly Part[]): Promise<Map<string, Sources>> {
    const { tree, facts } = this.revision;
    const all = new Map<string, Sources>();
    const fresh = parts.flatMap((part) => {
      const { folder, holes } = part.place;
      const key = part.isUnwanted ? undefined : hashOf(part.basis + tree.idOf(folder));
      const known = key && facts.get<Sources>(key);
      if (known) all.set(folder, known);
      if (known) return [];
      const entries = tree.unrecorded().entriesUnder(folder, [...holes]);
      const files = entries.filter(({ path }) => isRead(part, path));
      const scopes = files.flatMap(({ path }) => (/\/(package|[jt]sconfig)\.json$/.test(path) ? parentOf(path) : []));
      return { folder, key, files, scopes, runs: runsOf(part, files, scopes) };
    });
    const runs = fresh.flatMap((one) => one.runs);
    for (const run of runs) run.scan = facts.get(run.key);
    await this.scan(runs.filter(({ scan }) => !scan));
    for (const { folder, key, files, scopes, runs: own } of fresh) {
      const sources = {
        scopes,
        found: firstOfEachTarget(own.flatMap(({ scan }) => scan?.found ?? [])),
        unread: own.flatMap(({ scan }) => scan?.unread ?? []),
        configs: pathsOf(files).filter((file) => DEEP_CONFIG.test(file)),
        singles: files.flatMap(({ path, mode }) => (mode === SYMLINK_MODE ? path : [])),
      };
      if (key) facts.set(key, sources);
      all.set(folder, sources);
    }
    return all;
  }

  private async scan(runs: readonly Run[]): Promise<void> {
    const { blobs, facts } = this.revision;
    const states = new Map<TreeEntry, { run: Run; scan: Scan; seen: Set<string> }>();
    for (const run of runs) {
      const state = { run, scan: (run.scan = { found: [], unread: [] }), seen: new Set<string>() };
      run.entries.forEach((entry) => states.set(entry, state));
    }
    await blobs.visit(states, LIMITS.sourceBytes, ({ path: file }, { run, scan, seen }, bytes) => {
      const found = newTargets(run.place, file, bytes, seen);
      if (!found) scan.unread.push(file);
      found?.forEach((one) => scan.found.push(one));
    });
    runs.forEach(({ key, scan }) => facts.set(key, scan));
  }
}
