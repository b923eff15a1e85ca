// Which projects the argument of a selector names.
import { badInput, type MonosparseError } from '../support/errors';
import { isWithin, relativeTo, resolveInside } from '../support/paths';
import { didYouMean, unique, unscoped } from '../support/text';
import { isGlob, textsMatching } from './globs';
import type { Project, ProjectGraph } from './graph';

export interface ArgumentContext {
  graph: ProjectGraph;
  /** The projects changed since each REF that a `git:REF` argument names. */
  changedSince: ReadonlyMap<string, readonly string[]>;
}

const PREFIXES = ['name', 'tag', 'path', 'git', 'version-policy', 'subspace'];

/** The path that an argument names, if it is a path. */
export function pathArgument(argument: string): string | undefined {
  if (argument.startsWith('path:')) return argument.slice('path:'.length);
  return /^(\.\.?([/\\]|$)|\/)/.test(argument) ? argument : undefined;
}

export function gitArgument(argument: string): string | undefined {
  return argument.startsWith('git:') ? argument.slice('git:'.length) : undefined;
}

/** The arguments that name a project by its name alone. */
export const spellingsOf = (name: string): string[] => [name, unscoped(name), `name:${name}`];

export function projectsNamedBy(argument: string, context: ArgumentContext): readonly string[] {
  const { graph, changedSince } = context;
  if (graph.get(argument)) return [argument];
  const path = pathArgument(argument);
  if (path !== undefined) return byPath(path, graph);
  const ref = gitArgument(argument);
  if (ref !== undefined) return changedSince.get(ref) ?? [];
  if (graph.kind === 'nx' && (argument.startsWith('!') || splitPatterns(argument).length > 1)) {
    return byPatternList(splitPatterns(argument), context);
  }
  const colon = argument.indexOf(':');
  const [prefix, value] = colon === -1 ? ['name', argument] : [argument.slice(0, colon), argument.slice(colon + 1)];
  if (prefix === 'name') return byName(value, graph);
  if (prefix === 'tag') return byTag(value, graph);
  if (prefix === 'version-policy') {
    if (!graph.versionPolicies.includes(value)) throw unknown('version policy', value, graph.versionPolicies);
    return graph.where((project) => project.versionPolicy === value);
  }
  if (prefix === 'subspace') {
    if (!graph.subspaces.includes(value)) throw unknown('subspace', value, graph.subspaces);
    return graph.where((project) => project.subspace === value);
  }
  const matched =
    graph.kind !== 'nx' ? [] : prefix === 'directory' ? byDirectory(value, graph) : byNxName(argument, graph);
  if (matched.length > 0) return matched;
  if (graph.kind === 'nx' && prefix === 'directory') throw unknown('project folder', value, []);
  throw badInput(
    `"${prefix}:" is not a selector prefix.`,
    `${didYouMean(prefix, PREFIXES)}The prefixes are ${PREFIXES.map((name) => `${name}:`).join(' ')}`,
  );
}

function unknown(what: string, value: string, known: Iterable<string>): MonosparseError {
  return badInput(`There is no ${what} "${value}".`, `${didYouMean(value, known)}Check the name, and the branch.`);
}

function byName(name: string, graph: ProjectGraph): string[] {
  if (graph.get(name)) return [name];
  // Members that share a name go by their folders, and the name takes them all, as it does for pnpm.
  const sharing = graph.where(({ packageName }) => packageName === name);
  if (sharing.length > 0) return sharing;
  const fullName = (project: Project): string => project.packageName ?? project.name;
  const bearers = graph.projects.filter((project) => unscoped(fullName(project)) === name);
  const [short, meanings] = [bearers.map((project) => project.name), unique(bearers.map(fullName))];
  if (meanings.length > 1) throw badInput(`"${name}" could mean ${meanings.join(' or ')}.`, 'Use the full name.');
  const isPattern = graph.kind === 'nx' ? name !== '' : graph.kind === 'packages' && isGlob(name);
  const matched = short.length === 0 && isPattern ? byNxName(name, graph) : short;
  if (matched.length === 0) throw unknown('project', name, graph.names);
  return matched;
}

function byTag(tag: string, graph: ProjectGraph): string[] {
  const tags = new Set(graph.projects.flatMap((project) => project.tags));
  const wanted = [tag, ...(graph.kind !== 'rush' && isGlob(tag) ? textsMatching(tag, [...tags]) : [])];
  const matched = graph.where((project) => project.tags.some((own) => wanted.includes(own)));
  if (matched.length === 0) throw unknown('tag', tag, tags);
  return matched;
}

/** A leading slash means the root of the repository; other paths start at the workspace. */
function byPath(path: string, graph: ProjectGraph): string[] {
  const resolved = resolveInside(path.startsWith('/') ? '' : graph.root, path.replaceAll('\\', '/'));
  if (resolved === undefined) throw badInput(`The path "${path}" leaves the repository.`, 'Name a path inside it.');
  const owner = graph.ownerOf(resolved);
  const beneath = graph.where((project) => isWithin(resolved, project.root));
  // A project at the root holds every path, so a folder of projects means those.
  const isFolderOfProjects = owner?.root === graph.root && resolved !== graph.root && beneath.length > 0;
  const matched = owner && !isFolderOfProjects ? [owner.name] : beneath;
  const roots = graph.projects.map((project) => project.root);
  if (matched.length === 0) throw unknown('project at or beneath', resolved, roots);
  return matched;
}

/** As Nx reads a pattern with no label: a glob or a whole word of the name, and failing that, the folder. */
function byNxName(pattern: string, graph: ProjectGraph): string[] {
  if (pattern === '*') return graph.names;
  const word = new RegExp(`(?<![@a-z0-9-])${pattern.replace(/[^\w]/g, '\\$&')}(?![@a-z0-9-])`, 'i');
  const named = isGlob(pattern) ? textsMatching(pattern, graph.names) : graph.names.filter((name) => word.test(name));
  return named.length > 0 ? named : byDirectory(pattern, graph);
}

function byDirectory(pattern: string, graph: ProjectGraph): string[] {
  const folderOf = (project: Project): string => relativeTo(graph.root, project.root) || '.';
  const matched = new Set(textsMatching(pattern || '.', graph.projects.map(folderOf)));
  return graph.where((project) => matched.has(folderOf(project)));
}

/** Splits at commas outside braces. */
function splitPatterns(argument: string): string[] {
  return argument.match(/(?:\{[^}]*\}|[^,])+/g)?.map((pattern) => pattern.trim()) ?? [];
}

function byPatternList(patterns: string[], context: ArgumentContext): string[] {
  const matched = new Set(patterns[0]?.startsWith('!') ? context.graph.names : []);
  for (const pattern of patterns) {
    const excludes = pattern.startsWith('!');
    for (const name of projectsNamedBy(excludes ? pattern.slice(1) : pattern, context)) {
      if (excludes) matched.delete(name);
      else matched.add(name);
    }
  }
  return [...matched];
}
