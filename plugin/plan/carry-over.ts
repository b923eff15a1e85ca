// Whether a plan holds though some of its inputs have changed. What was derived from them is compared, and not their bytes.
import type { TreeChange } from '../git/diffs';
import { prefetch, readBlobs } from '../git/objects';
import { namesInSource } from '../needs/lex';
import type { Reader } from '../needs/stored-mentions';
import { BYTES, GRAPH, hashOf, type Answer, type Inputs } from '../revision/inputs';
import type { Revision } from '../revision/revision';
import { groupBy } from '../support/paths';
import type { Projects } from '../workspaces/projects';

/** Beyond this many changed sources, one has surely changed an import. */
const MOST_SOURCES_COMPARED = 200;

/** All that a plan takes from the versions in manifests, and from the lockfile. `held` are its projects. */
export async function graphDigest(projects: Projects, held: readonly { name: string }[]): Promise<string> {
  const { graph, standing, needs } = projects;
  const names = held.map(({ name }) => name);
  const edges = graph.projects.map(({ name, root, dependencies }) => [name, root, dependencies]);
  const links = names.map((name) => projects.linkedTo?.(name));
  return hashOf(JSON.stringify([edges, standing, needs, links, [...(await projects.inputsOf(names))]]));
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

/** Whether each reader of these changed files takes the same from them as it did. */
export async function filesAreAlike(
  revision: Revision,
  { digests }: Inputs,
  changed: readonly Answer[],
  isSameGraph: (projects: Projects) => Promise<boolean>,
): Promise<boolean> {
  if (changed.some(([lookup, file, id]) => lookup !== 'content' || id === '' || !digests.has(file))) return false;
  const reads = changed.flatMap(([, file]) =>
    Object.entries(digests.get(file) ?? {}).map(([reader, digest]) => ({ file, reader, digest })),
  );
  const byReader = groupBy(reads, ({ reader }) => reader);
  if (byReader.has(BYTES)) return false;
  for (const [reader, all] of byReader) {
    // A lockfile has no digest of its own.
    const own = all.filter(({ digest }) => digest !== '');
    const files = own.map(({ file }) => file);
    if (reader === GRAPH) await revision.read(files);
    else await (await import('../needs/stored-mentions')).mentionsOfFiles(revision, files, reader as Reader);
    if (own.some(({ file, digest }) => revision.digestsOf(file)[reader] !== digest)) return false;
  }
  if (!byReader.has(GRAPH)) return true;
  const { workspaceOf } = await import('../workspaces/open');
  return isSameGraph(await (await workspaceOf(revision)).projects());
}
