// Decides what each name in one seed's files needs, and what has to be read next. It reads nothing itself.
import { regionAround, type Origin } from '../model/assemble';
import { coneOf } from '../model/cone';
import { fixturesAround, isApartFromBuild, isOfTests } from '../model/fixtures';
import { projectAt, type ProjectGraph } from '../model/graph';
import { SOURCE_FILE } from '../model/questions';
import { reachFrom } from '../model/selectors';
import type { Revision } from '../revision/revision';
import { baseName, childOf, closestIn, isWithin, parentOf, relativeTo, resolveInside } from '../support/paths';
import { sortedUnique } from '../support/text';
import { extentOf, isOwn } from './extent';
import { HERE, UNKNOWN } from './mention';
import type { Import, Need, Seed } from './need';
import { pathBehind, type Naming } from './packages';
import { CONFIG_NAME, type Reading } from './parse';
import { resolveImport, resolveMention, resolveModule, type TraceScope } from './resolve';
import type { SourceReader } from './sources';
import type { Tsconfigs } from './tsconfigs';

/** What the paths and package names in a file are resolved against. */
export interface TraceInput {
  revision: Revision;
  graph: ProjectGraph;
  /** The default for `Seed.foldersBehind`. */
  foldersBehind?: Seed['foldersBehind'];
  /** Only a plan reads sources and follows path aliases. The graph file does not, lest it change with every source. */
  sources?: SourceReader;
  tsconfigs?: Tsconfigs;
  /** Set where a project may be there without its fixtures, so that what is loaded from those has to be asked for. */
  isLean?: boolean;
  /** Set for an export, which only has to install, build and run. */
  standsAlone?: boolean;
}

export interface Traced {
  needs: Need[];
  imports: Import[];
  /** The strings that are no tracked path, and may name a package. */
  namings: Naming[];
  /** Where a config has a tool load the configs of other projects. */
  listings: Naming[];
  /** The files that are too large or too deeply nested to be read. */
  unread: string[];
}

const NAMES_PACKAGE = /^(load|import|name|plugin|program|text)$/;

/** A file to read. `replaced` are the settings of a tsconfig that one which extends it has replaced. */
interface PendingFile {
  file: string;
  as: Reading;
  replaced: readonly string[];
}

export class SeedTrace {
  public readonly traced: Traced = { needs: [], imports: [], namings: [], listings: [], unread: [] };
  /** What to read next: files, folders of sources, and imports that may be path aliases. */
  public readonly pending = { files: [] as PendingFile[], folders: [] as string[], bare: [] as Naming[] };
  private readonly seen = new Set<string>();
  /** What has first led to each file and folder that is read. */
  private readonly reached = new Map<string, Origin>();
  private readonly scope: TraceScope;
  private dependencies?: ReadonlyMap<string, unknown>;

  public constructor(
    private readonly seed: Seed,
    private readonly input: TraceInput,
  ) {
    this.scope = { ...seed, tree: input.revision.tree, graph: input.graph };
    seed.files.forEach((file) => this.follow(file, 'config'));
    seed.mentions?.forEach(({ mentions, ...origin }) =>
      mentions.forEach((mention) => this.take({ ...origin, mention })),
    );
    if (seed.own !== undefined) this.scan(seed.own);
  }

  public follow(file: string, as: Reading, by?: Naming, replaced: readonly string[] = []): void {
    if (this.seen.has(`config\0${file}`) || !this.isFirst(as + replaced.join(), file)) return;
    this.pending.files.push({ file, as, replaced });
    if (by && !this.reached.has(file)) this.reached.set(file, this.originOf(by));
  }

  public scan(folder: string, by?: Naming): void {
    if (!this.input.sources || !this.isFirst('folder', folder)) return;
    this.pending.folders.push(folder);
    if (by) this.reached.set(folder, this.originOf(by));
  }

  private withVia({ file, mention, via }: Naming): Naming {
    return { file, mention, via: via ?? this.reached.get(closestIn(this.reached, file) ?? '') };
  }

  private originOf(naming: Naming): Origin {
    return { file: naming.file, line: naming.mention.line(), via: this.withVia(naming).via };
  }

  public take(naming: Naming, replaced: PendingFile['replaced'] = []): void {
    const { file, mention } = naming;
    const { text, use } = mention;
    const { graph } = this.scope;
    const { loadsOnly } = this.seed;
    if (this.input.standsAlone && (use === 'listing' || mention.isOfChore)) return;
    if (mention.setting !== undefined && replaced.includes(mention.setting)) return;
    if (use === 'listing') return void this.traced.listings.push(this.withVia(naming));
    if (loadsOnly && this.input.isLean) this.takeFileBeside(naming);
    if (loadsOnly && use === 'text' && !/^\.\.\/|^<rootDir>/.test(text)) return;
    const relative = /^\.\.?(\/|$)/.test(text) ? resolveInside(parentOf(file), text) : undefined;
    if (use === 'import' && relative !== undefined && !text.includes(UNKNOWN)) return this.takeImport(relative, naming);
    const named = resolveMention(mention, parentOf(file), this.scope);
    if (!named) {
      // The code that a project builds is not tracked.
      if (use === 'load' && relative !== undefined && !text.endsWith('.json')) this.takeProjectAt(relative, naming);
      else if (/^[@\w~#$]/.test(text) && NAMES_PACKAGE.test(use) && !/\s/.test(text)) this.takeName(naming);
      return;
    }
    if (loadsOnly && (named.kind !== 'file' || (use !== 'load' && projectAt(graph, named.path) !== undefined))) return;
    const { folders, next } = extentOf(this.scope, named, mention, file);
    if (mention.isOfChore && this.seed.isDependency) {
      return folders.forEach(({ path, isWhole }) => this.need(path, isWhole, naming));
    }
    for (const { path, isWhole } of folders) {
      this.need(path, isWhole, naming, named.kind === 'file' ? named.path : undefined);
      // TypeScript compiles all that a tsconfig includes.
      const isIncluded = isWhole && this.seed.own !== undefined && /^[jt]sconfig/.test(baseName(file));
      if (isIncluded && projectAt(graph, path) === undefined) this.scan(path, naming);
    }
    const isCompiled = mention.setting === 'files' || mention.setting === 'include';
    if (isCompiled && named.kind === 'file' && SOURCE_FILE.test(named.path) && !named.path.endsWith('.d.ts')) {
      // The skeleton compiles nothing.
      return this.seed.own === undefined ? undefined : this.takeImport(named.path, naming);
    }
    const isReadWithItsProject = mention.setting === 'references' && this.isInDependency(named.path);
    if (!next || isReadWithItsProject || (loadsOnly && this.mayBeLeftOut(next.file))) return;
    this.follow(next.file, next.as, naming, mention.replaces && sortedUnique([...replaced, ...mention.replaces]));
  }

  /** Code is loaded from this path, which may lack its extension. A tracked file comes with what it reaches, and no more. */
  public takeImport(path: string, naming: Naming): void {
    const { tree, graph } = this.scope;
    const isThereAnyway = isOwn(this.scope, path) || this.isInDependency(path);
    if (isThereAnyway && !this.mayBeLeftOut(path) && !this.mayBeUnread(path)) return;
    const file = resolveImport(tree, path);
    const project = isThereAnyway ? undefined : projectAt(graph, path);
    if (file !== undefined) {
      this.need(parentOf(file), false, naming);
      if (SOURCE_FILE.test(file)) this.follow(file, 'source', naming);
      if (project !== undefined) this.takeTsconfigOf(project, naming);
    } else if (project !== undefined) {
      // The code that a project builds is not tracked.
      this.takeProjectAt(path, naming);
    } else if (tree.isFolder(path) && !isWithin(path, naming.file)) {
      this.need(path, true, naming);
      this.scan(path, naming);
    }
  }

  /** A path in a dependency is not followed, since the graph brings that project unless a selector leaves it out. */
  private isInDependency(path: string): boolean {
    const { graph, own } = this.scope;
    const [importer, owner] = [own === undefined ? undefined : graph.ownerOf(own), graph.ownerOf(path)];
    if (!importer || !owner || owner.root === graph.root) return false;
    this.dependencies ??= reachFrom(graph, [importer.name], 'dependency');
    return this.dependencies.has(owner.name);
  }

  /** A bundler compiles a file by the tsconfig of that file's project. */
  private takeTsconfigOf(project: string, naming: Naming): void {
    const { file, mention } = naming;
    const text = `${HERE}/${relativeTo(parentOf(file), project)}/tsconfig.json`;
    if (!this.isFirst('tsconfig', project)) return;
    this.traced.listings.push({ ...this.withVia(naming), mention: { ...mention, text, use: 'listing' } });
  }

  /** Jest checks that the setup files of each listed config exist. Unless it is lean, a checkout has those beside the config anyway. */
  private takeFileBeside(naming: Naming): void {
    const folder = parentOf(naming.file);
    const name =
      naming.mention.use === 'text' ? /^(?:\.|<rootDir>)\/([^/]+)$/.exec(naming.mention.text)?.[1] : undefined;
    const file = name && resolveModule(this.scope.tree, childOf(folder, name));
    if (file) this.need(parentOf(file), false, naming, file);
  }

  private takeProjectAt(path: string, naming: Naming): void {
    const { graph } = this.scope;
    const project = graph.ownerOf(path);
    if (!project || [graph.root, this.seed.own].includes(project.root) || this.seed.isOfInstall) return;
    const isOfSource = naming.mention.use === 'import';
    if (this.isFirst('project', `${project.name} ${isOfSource}`)) {
      this.traced.imports.push({ project: project.name, isOfSource, ...this.originOf(naming) });
    }
  }

  /** A package is loaded without the projects that are nested in it. */
  private needPackage(folder: string, naming: Naming): void {
    const { tree, graph } = this.scope;
    if (!this.isFirst('package', folder)) return;
    const region = regionAround([{ whole: [folder], topLevel: [] }], graph.rootsBeneath(folder));
    const { whole, topLevel } = coneOf([region], tree);
    whole.forEach((part) => this.need(part, true, naming));
    topLevel.forEach((part) => isWithin(folder, part) && this.need(part, false, naming));
  }

  private takeName(naming: Naming): void {
    const { text, use } = naming.mention;
    if (naming.mention.isOfChore && this.seed.isDependency) return;
    // The skeleton's files list projects and packages without needing them.
    if (use === 'text' && (this.seed.own === undefined || parentOf(naming.file) === this.scope.graph.root)) return;
    const { foldersBehind = this.input.foldersBehind, isOfInstall } = this.seed;
    if (use === 'load') foldersBehind?.(text).forEach((folder) => this.needPackage(folder, naming));
    if (isOfInstall) return;
    const inside = use === 'import' ? pathBehind(this.scope.graph, text) : undefined;
    if (inside !== undefined && this.mayBeUnread(inside)) this.takeImport(inside, naming);
    const mayBeAlias = this.input.tsconfigs && (use === 'import' || use === 'load');
    (mayBeAlias ? this.pending.bare : this.traced.namings).push(this.withVia(naming));
  }

  private mayBeLeftOut(path: string): boolean {
    return this.input.isLean === true && fixturesAround(this.scope.graph, path) !== undefined;
  }

  /** A lean plan does not read the tests of a dependency, so one that other code imports has to be followed. */
  private mayBeUnread(path: string): boolean {
    return this.input.isLean === true && isApartFromBuild(this.scope.graph, path);
  }

  private isForTests(folder: string, { file, mention: { use, text } }: Naming): boolean {
    if (fixturesAround(this.scope.graph, folder) === undefined) return false;
    const { own, loadsOnly } = this.seed;
    const isLoaded = /^(import|load|package)$/.test(use) && !text.includes(UNKNOWN) && !loadsOnly;
    const isOfCode = own !== undefined && SOURCE_FILE.test(file) && !CONFIG_NAME.test(baseName(file));
    return !isLoaded && !(isOfCode && !isOfTests(relativeTo(own, file)));
  }

  private need(folder: string, isWhole: boolean, naming: Naming, only?: string): void {
    const isForTests = this.isForTests(folder, naming);
    if (isOwn(this.scope, folder) && (isForTests || !this.mayBeLeftOut(folder))) return;
    const { isOfChore } = naming.mention;
    if (this.isFirst(`need ${isWhole} ${isForTests} ${isOfChore === true}`, only ?? folder)) {
      this.traced.needs.push({ folder, isWhole, only, isForTests, isOfChore, ...this.originOf(naming) });
    }
  }

  private isFirst(kind: string, path: string): boolean {
    const key = `${kind}\0${path}`;
    return !this.seen.has(key) && Boolean(this.seen.add(key));
  }
}
