// Follows what files name outside their folder, to the end. Too much is a cost, and too little a fault.
import { coversWholeFolder, pathsMatching, type Glob } from '../model/globs';
import type { ProjectGraph } from '../model/graph';
import type { Skeleton } from '../model/plan';
import type { FileTree } from '../model/tree';
import type { Revision } from '../revision/revision';
import { MonosparseError } from '../support/errors';
import { baseName, childOf, isWithin, parentOf, relativeTo, withAncestors } from '../support/paths';
import { installMentions } from './data';
import type { Mention } from './mention';
import { CONFIG_NAME, isReadable, jsonData, mentionsIn } from './parse';
import { resolveMention, type Named } from './resolve';

/** A folder that the checkout must hold, and what says so. */
export interface Need {
  folder: string;
  /** False when just the files directly in it are needed. */
  isWhole: boolean;
  file: string;
  line: number;
}

/** Files to start from, on behalf of one project or of the skeleton. */
export interface Seed {
  /** The folder that is on disk whole anyway. Undefined for the skeleton, which takes only what it must. */
  own?: string;
  /** The folders that their commands run in. */
  homes: readonly string[];
  files: readonly string[];
  /** Strings that are already read, as from a tool's own graph. */
  mentions?: readonly { file: string; mentions: readonly Mention[] }[];
  /** Take only single files, which is all that loading a config takes. */
  loadsOnly?: boolean;
}

/** What the paths and package names in a file are resolved against. */
export interface TraceInput {
  revision: Revision;
  graph: ProjectGraph;
  /** The folders that loading a workspace package or path alias takes. */
  foldersBehind?: (specifier: string) => string[];
}

/** A folder that the skeleton's own files merely name is taken only up to this many files. */
export const LARGE_FOLDER = 500;
const LARGEST_FILE = 512 * 1024;
/** A project's sources name other projects through edges, which are the tool's to find. */
const SOURCES = /^(src|lib)\//;

class Trace {
  public readonly needs = new Map<string, Need>();
  /** Files to read next. Of a local package, only what installs it is read. */
  public pending = new Map<string, 'config' | 'package'>();
  private readonly seen = new Set<string>();

  public constructor(
    private readonly seed: Seed,
    private readonly traceInput: TraceInput,
    private readonly containers: ReadonlySet<string>,
  ) {
    seed.files.forEach((file) => this.follow(file, 'config'));
    seed.mentions?.forEach(({ file, mentions }) => this.take(file, mentions));
  }

  public take(file: string, mentions: readonly Mention[]): void {
    const { revision, graph, foldersBehind } = this.traceInput;
    const origin = { tree: revision.tree, root: graph.root, here: parentOf(file), homes: this.seed.homes };
    for (const mention of mentions) {
      if (this.seed.loadsOnly && mention.use === 'text' && !/^\.\.\/|^<rootDir>/.test(mention.text)) continue;
      const need = (folder: string, isWhole: boolean): void => {
        const key = `${folder}\0${isWhole}`;
        if (!this.isOwn(folder) && !this.needs.has(key)) {
          this.needs.set(key, { folder, isWhole, file, line: mention.line() });
        }
      };
      const named = resolveMention(mention, origin);
      if (
        named &&
        this.seed.loadsOnly &&
        (named.kind !== 'file' || (mention.use !== 'load' && this.projectAt(named.path) !== undefined))
      ) {
        continue;
      }
      if (named) this.weigh(named, mention, file, need);
      else if (mention.use === 'load' && !mention.text.startsWith('.')) {
        foldersBehind?.(mention.text).forEach((folder) => need(folder, true));
      }
    }
  }

  private projectAt(path: string): string | undefined {
    const { graph } = this.traceInput;
    return [graph.ownerOf(path)?.root].find((root) => root !== graph.root);
  }

  private isOwn(path: string): boolean {
    const { own } = this.seed;
    return own !== undefined && this.traceInput.graph.ownerOf(path)?.root === own;
  }

  private follow(file: string, as: 'config' | 'package'): void {
    if (!this.seen.has(file)) this.pending.set(file, as);
    this.seen.add(file);
  }

  private weigh(
    named: Named,
    { use, text }: Mention,
    file: string,
    need: (folder: string, isWhole: boolean) => void,
  ): void {
    const { revision, graph } = this.traceInput;
    const { tree } = revision;
    const { own } = this.seed;
    const { path } = named;
    // The workspace's own files list its projects, and what to lint or format in them, without needing any.
    const isSparing = own === undefined || parentOf(file) === graph.root;
    const isNeededToRun = use === 'load' || use === 'package' || (use === 'argument' && named.kind === 'file');
    const project = this.projectAt(path);
    const isOwnPackage = project !== undefined && this.seed.homes[0] === project;
    if (isSparing && project !== undefined && !isNeededToRun && !isOwnPackage) return;
    if (named.kind === 'file') {
      need(parentOf(path), false);
      const isSource =
        project !== undefined && SOURCES.test(relativeTo(project, path)) && (this.isOwn(path) || use === 'path');
      const isProgram =
        use === 'load' || use === 'argument' || !path.endsWith('.json') || CONFIG_NAME.test(baseName(path));
      const isManifest = /^(package|project)\.json$/.test(baseName(path));
      const isScript = isReadable(path) || (use === 'argument' && !baseName(path).includes('.'));
      if (isScript && isProgram && !isManifest && (!isSource || use === 'argument')) this.follow(path, 'config');
      return;
    }
    if (use === 'package') {
      // A link to a project is an edge, and its top level is enough to install it.
      if (project === path || path === graph.root) return need(path, false);
      need(path, true);
      return this.follow(childOf(path, 'package.json'), 'package');
    }
    const isAround = [graph.root, parentOf(file), ...this.seed.homes].some((folder) => isWithin(path, folder));
    const isWord = !text.includes('/');
    if (
      isSparing &&
      (isAround || this.containers.has(path) || (isWord && use !== 'path') || tree.countUnder(path) > LARGE_FOLDER)
    ) {
      return;
    }
    if (named.kind === 'folder') {
      // A folder around the file is where paths start, and a word that is also a folder of projects is a word.
      if (!isAround && !(isWord && (use === 'text' || this.containers.has(path)))) need(path, true);
    } else if (coversWholeFolder(named.glob) || named.glob.pattern === '*') {
      if (!isAround) need(path, true);
    } else if (!this.isOwn(path) && (!isAround || /^[^*]*\w[^*]*\/|\/\w[^*/]*(\/|$)/.test(named.glob.pattern))) {
      for (const folder of foldersMatching(tree, named.glob)) need(folder.path, folder.isWhole);
    }
  }
}

/** A glob may match folders too, which `cp -r` takes whole. */
function foldersMatching(tree: FileTree, glob: Glob): { path: string; isWhole: boolean }[] {
  try {
    const files = tree.entriesUnder(glob.base).map((entry) => entry.path);
    const folders = pathsMatching(
      glob,
      [...withAncestors(files.map(parentOf))].filter((folder) => folder !== glob.base),
    );
    return [
      ...folders.map((path) => ({ path, isWhole: true })),
      ...[...new Set(pathsMatching(glob, files).map(parentOf))].map((path) => ({ path, isWhole: false })),
    ];
  } catch (error) {
    // A string with that many stars is a regular expression.
    if (error instanceof MonosparseError) return [];
    throw error;
  }
}

/** The needs of each seed. All seeds advance together, so that each step takes one round trip at most. */
export async function traceNeeds(traceInput: TraceInput, seeds: readonly Seed[]): Promise<Need[][]> {
  const { revision, graph } = traceInput;
  const containers = withAncestors(
    graph.projects.filter(({ root }) => root !== graph.root).map(({ root }) => parentOf(root)),
  );
  const traces = seeds.map((seed) => new Trace(seed, traceInput, containers));
  const parsed = new Map<string, Mention[]>();
  while (traces.some((trace) => trace.pending.size > 0)) {
    const steps = traces.map((trace) => ({ trace, files: trace.pending }));
    traces.forEach((trace) => (trace.pending = new Map()));
    const unread = steps.flatMap(({ files }) => [...files].filter(([file, as]) => !parsed.has(`${as}\0${file}`)));
    const contents = await revision.read([...new Set(unread.map(([file]) => file))]);
    for (const [file, as] of unread) {
      const bytes = contents.get(file);
      if (parsed.has(`${as}\0${file}`)) continue;
      const isText = bytes && bytes.length <= LARGEST_FILE;
      const mentions = !isText
        ? []
        : as === 'package'
          ? installMentions(jsonData(file, bytes))
          : await mentionsIn(file, bytes, parentOf(file) === graph.root);
      parsed.set(`${as}\0${file}`, mentions);
    }
    for (const { trace, files } of steps) {
      for (const [file, as] of files) trace.take(file, parsed.get(`${as}\0${file}`) ?? []);
    }
  }
  return traces.map((trace) => [...trace.needs.values()]);
}

export function asSkeleton(needs: readonly Need[]): Skeleton {
  const folders = (isWhole: boolean): string[] =>
    needs.filter((need) => need.isWhole === isWhole).map((need) => need.folder);
  return { whole: folders(true), topLevel: folders(false) };
}
