// Whether a plan holds though some of its inputs have changed. What was derived from them is compared, and not their bytes.
import { reachFrom } from '../model/selectors';
import type { Reader } from '../needs/stored-mentions';
import { keepsFirstFiles } from '../needs/targets';
import { ALL_BUT_VERSIONS, BYTES, MEMBERS, type Answer, type Inputs } from '../revision/inputs';
import { revisionOf, type Revision } from '../revision/revision';
import { hashOf } from '../support/hash';
import { groupBy } from '../support/paths';
import { unique } from '../support/text';
import type { Projects } from '../workspace/projects';
import type { ReasonedPlan } from './work-out';

/** Beyond this many changed sources, one has surely changed an import. */
const MOST_SOURCES_COMPARED = 500;

/** The fields of a project that a selector can name. */
const SELECTABLE_BY = ['name', 'root', 'tags', 'packageName', 'versionPolicy', 'subspace'] as const;

/** The part of the graph that a plan rests on. */
export interface GraphBasis {
  /** The projects whose dependencies count. Those of all count where a selector asks for consumers. */
  projects: readonly string[];
  asksForConsumers: boolean;
  digest: string;
}

async function digestOf(loaded: Projects, { projects, asksForConsumers }: Omit<GraphBasis, 'digest'>): Promise<string> {
  const { graph, standing, needs, seeds = [], manifests } = loaded;
  const used = asksForConsumers ? graph.names : [...reachFrom(graph, projects, 'dependency').keys()];
  const outline = graph.projects.map((project) => SELECTABLE_BY.map((key) => project[key]));
  const edges = used.map((name) => [graph.dependenciesOf(name), loaded.linkedTo?.(name)]);
  const named = [...seeds, ...((await manifests?.seeds?.()) ?? [])].map((seed) => seed.mentions);
  const inputs = [...(await loaded.inputsOf(projects))];
  return hashOf(JSON.stringify([outline, edges, standing, needs, named, inputs]));
}

export async function graphBasisOf({ loaded, held, needs, requests }: ReasonedPlan): Promise<GraphBasis | undefined> {
  if (!loaded) return undefined;
  const selectors = requests.flatMap((request) => request.selectors);
  const asksForConsumers = selectors.some(({ selector }) => /from|impacted/.test(selector));
  // A package that the skeleton loads comes with its dependencies too.
  const loadedOnes = needs.flatMap(({ folder, isWhole }) => (isWhole && loaded.graph.ownerOf(folder)) || []);
  const projects = unique([...held, ...loadedOnes].map(({ name }) => name));
  return { projects, asksForConsumers, digest: await digestOf(loaded, { projects, asksForConsumers }) };
}

/** Whether the sources name what they did. `changed` differ from the plan's commit, and `edited` differ on disk. */
export async function sourcesAreAlike(
  revision: Revision,
  { scanned }: Inputs,
  changed: readonly string[],
  edited: readonly string[],
): Promise<boolean> {
  const amount = changed.length + edited.length;
  if (amount === 0 || amount > MOST_SOURCES_COMPARED) return amount === 0;
  const { session, commit, tree, overlay } = revision;
  const committed = await revisionOf(session, commit, tree.unrecorded()).read(changed);
  const now = new Map(changed.map((file) => [file, committed.get(file) ?? Buffer.alloc(0)]));
  const onDisk = await revisionOf(session, commit, tree.unrecorded(), overlay).read(edited);
  return scanned.every((folder) => keepsFirstFiles(folder, now, onDisk));
}

async function readAgain(revision: Revision, reader: string, files: readonly string[]): Promise<unknown> {
  if (reader === ALL_BUT_VERSIONS) return revision.read(files);
  if (reader === MEMBERS) return revision.readManifests(files);
  const [{ DECLARATIONS }, { mentionsOfFiles }] = await Promise.all([
    import('../needs/packages'),
    import('../needs/stored-mentions'),
  ]);
  return reader === DECLARATIONS.name
    ? revision.derived(files, DECLARATIONS)
    : mentionsOfFiles(revision, files, reader as Reader);
}

/**
 * Undefined where a reader takes something else from one of these changed files than it did. Otherwise, whether a manifest
 * has changed in more than its versions, which concerns the guard.
 */
export async function compareFiles(
  revision: Revision,
  { digests }: Inputs,
  changed: readonly Answer[],
  basis: GraphBasis | undefined,
): Promise<{ hasNewManifest: boolean } | undefined> {
  if (changed.some(([lookup, file, id]) => lookup !== 'content' || id === '' || !digests.has(file))) return undefined;
  const reads = changed.flatMap(([, file]) =>
    Object.entries(digests.get(file) ?? {}).map(([reader, digest]) => ({ file, reader, digest })),
  );
  const byReader = groupBy(reads, ({ reader }) => reader);
  if (byReader.has(BYTES)) return undefined;
  let hasNewManifest = false;
  for (const [reader, all] of byReader) {
    // A lockfile has no digest of its own.
    const own = all.filter(({ digest }) => digest !== '');
    const files = own.map(({ file }) => file);
    await readAgain(revision, reader, files);
    const differs = own.some(({ file, digest }) => revision.recorder.digestsOf(file)[reader] !== digest);
    if (differs && reader !== MEMBERS) return undefined;
    hasNewManifest ||= differs;
  }
  if (!byReader.has(MEMBERS) && !byReader.has(ALL_BUT_VERSIONS)) return { hasNewManifest };
  const { workspaceOf } = await import('../workspace/open-workspace');
  const loaded = await (await workspaceOf(revision)).projects();
  return basis && (await digestOf(loaded, basis)) === basis.digest ? { hasNewManifest } : undefined;
}
