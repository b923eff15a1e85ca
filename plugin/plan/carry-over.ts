// Whether a plan holds though some of its inputs have changed. What was derived from them is compared, and not their bytes.
import type { TreeChange } from '../git/diffs';
import { prefetch, readBlobs } from '../git/objects';
import { expand, startAt } from '../model/selectors';
import { namesInSource } from '../needs/lex';
import type { Reader } from '../needs/stored-mentions';
import { ALL_BUT_VERSIONS, BYTES, hashOf, MEMBERS, type Answer, type Inputs } from '../revision/inputs';
import type { Revision } from '../revision/revision';
import { groupBy } from '../support/paths';
import { unique } from '../support/text';
import type { Projects } from '../workspaces/projects';
import type { ReasonedPlan } from './work-out';

/** Beyond this many changed sources, one has surely changed an import. */
const MOST_SOURCES_COMPARED = 200;

/** The part of the graph that a plan rests on. */
export interface GraphBasis {
  /** The projects whose dependencies count. Those of all count where a selector asks for consumers. */
  projects: readonly string[];
  asksForConsumers: boolean;
  digest: string;
}

async function digestOf(loaded: Projects, { projects, asksForConsumers }: Omit<GraphBasis, 'digest'>): Promise<string> {
  const { graph, standing, needs, seeds = [], manifests } = loaded;
  const used = asksForConsumers ? graph.names : [...expand(graph, startAt(projects), 'dependency').keys()];
  const outline = graph.projects.map((one) => [
    one.name,
    one.root,
    one.tags,
    one.packageName,
    one.versionPolicy,
    one.subspace,
  ]);
  const edges = used.map((name) => [graph.dependenciesOf(name), loaded.linkedTo?.(name)]);
  const named = [...seeds, ...((await manifests?.seeds?.()) ?? [])].map((seed) => seed.mentions);
  const inputs = [...(await loaded.inputsOf(projects))];
  return hashOf(JSON.stringify([outline, edges, standing, needs, named, inputs]));
}

export async function graphBasisOf({ loaded, held, needs, requests }: ReasonedPlan): Promise<GraphBasis | undefined> {
  if (!loaded) return undefined;
  const asksForConsumers = requests.some(({ selectors }) =>
    selectors.some(({ selector }) => /from|impacted/.test(selector)),
  );
  // A package that the skeleton loads comes with its dependencies too.
  const loadedOnes = needs.flatMap(({ folder, isWhole }) => (isWhole && loaded.graph.ownerOf(folder)) || []);
  const projects = unique([...held, ...loadedOnes].map(({ name }) => name));
  return { projects, asksForConsumers, digest: await digestOf(loaded, { projects, asksForConsumers }) };
}

/** Whether these sources name what they did at the plan's commit. `edited` are those that differ on disk too. */
export async function sourcesAreAlike(
  revision: Revision,
  changes: readonly TreeChange[],
  edited: readonly string[],
): Promise<boolean> {
  const { repo } = revision.session;
  const before = new Map(edited.map((file) => [file, revision.tree.entry(file)?.oid]));
  const after = new Map<string, string | undefined>();
  for (const { path, status, oids } of changes) {
    before.set(path, status === 'A' ? undefined : oids[0]);
    after.set(path, status === 'D' ? undefined : oids.at(-1));
  }
  if (before.size === 0 || before.size > MOST_SOURCES_COMPARED) return before.size === 0;
  const oids = [...before.values(), ...after.values()].filter((oid) => oid !== undefined);
  await prefetch(repo, oids);
  const blobs = new Map((await readBlobs(repo.git, oids)).map((bytes, index) => [oids[index], bytes]));
  const onDisk = await revision.aside().read(edited);
  return [...before].every(([file, oid]) => {
    const versions = [
      blobs.get(oid),
      ...(after.has(file) ? [blobs.get(after.get(file))] : []),
      ...(edited.includes(file) ? [onDisk.get(file)] : []),
    ];
    return new Set(versions.map((bytes) => (bytes ? namesInSource(file, bytes) : ''))).size === 1;
  });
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
    await readAgain(
      revision,
      reader,
      own.map(({ file }) => file),
    );
    const differs = own.some(({ file, digest }) => revision.digestsOf(file)[reader] !== digest);
    if (differs && reader !== MEMBERS) return undefined;
    hasNewManifest ||= differs;
  }
  if (!byReader.has(MEMBERS) && !byReader.has(ALL_BUT_VERSIONS)) return { hasNewManifest };
  const { workspaceOf } = await import('../workspaces/open');
  const loaded = await (await workspaceOf(revision)).projects();
  return basis && (await digestOf(loaded, basis)) === basis.digest ? { hasNewManifest } : undefined;
}
