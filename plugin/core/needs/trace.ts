// Follows what files name outside their folder, to the end.
import type { Skeleton } from '../model/assemble';
import { groupBy, isWithin, parentOf } from '../support/paths';
import type { Mention } from './mention';
import type { Need, Seed } from './need';
import { pathBehind } from './packages';
import { SeedTrace, type Traced, type TraceInput } from './seed-trace';
import { mentionsOfFiles, type Reader } from './stored-mentions';
import { trackedLinks } from './symlinks';

async function readFolders({ sources }: TraceInput, traces: readonly SeedTrace[]): Promise<void> {
  const steps = traces.map((trace) => ({ trace, folders: trace.pending.folders.splice(0) }));
  const wanted = new Set(steps.flatMap(({ folders }) => folders));
  const all = wanted.size > 0 ? await sources?.read([...wanted]) : undefined;
  for (const { trace, folders } of steps) {
    for (const { found, configs, singles, unread } of folders.flatMap((folder) => all?.get(folder) ?? [])) {
      configs.forEach((file) => trace.follow(file, 'config'));
      singles.forEach((file) => trace.follow(file, 'source'));
      found.forEach(({ file, text, use, line }) => trace.take({ file, mention: { text, use, line: () => line } }));
      trace.traced.unread.push(...unread);
    }
  }
}

async function readFiles(
  { revision, graph }: TraceInput,
  traces: readonly SeedTrace[],
  parsed: Map<string, Mention[] | undefined>,
): Promise<void> {
  const steps = traces.flatMap((trace) => trace.pending.files.splice(0).map((step) => ({ ...step, trace })));
  const fresh = steps.filter(({ file, as }) => !parsed.has(`${as} ${file}`) && parsed.set(`${as} ${file}`, []));
  const byReader = groupBy(fresh, ({ file, as }) => (parentOf(file) === graph.root ? `shared ${as}` : as));
  const filesOf = (some: readonly { file: string }[]): string[] => some.map(({ file }) => file);
  revision.blobs.wantedNext = revision.tree.entriesAt(filesOf(fresh));
  for (const [reader, group] of byReader) {
    const found = await mentionsOfFiles(revision, filesOf(group), reader as Reader);
    for (const { file, as } of group) if (found.has(file)) parsed.set(`${as} ${file}`, found.get(file));
  }
  const links = await trackedLinks(revision, revision.tree.entriesAt(filesOf(steps)));
  const targets = new Map(links.map(({ path, target }) => [path, target]));
  for (const { trace, file, as, replaced } of steps) {
    const [mentions, target] = [parsed.get(`${as} ${file}`), targets.get(file)];
    if (!mentions) trace.traced.unread.push(file);
    mentions?.forEach((mention) => trace.take({ file, mention }, replaced));
    // Node starts a linked file's paths where the link points, and some tools start them at the link.
    if (target !== undefined && revision.tree.isFile(target)) trace.follow(target, as, undefined, replaced);
    else if (target !== undefined && !isWithin(target, file)) trace.scan(target);
  }
}

async function resolveAliases({ tsconfigs, graph }: TraceInput, traces: readonly SeedTrace[]): Promise<void> {
  for (const trace of traces) {
    for (const naming of trace.pending.bare.splice(0)) {
      const targets = (await tsconfigs?.aliasTargets(naming.file, naming.mention.text)) ?? [];
      targets.forEach((target) => trace.takeImport(target, naming));
      // At run time, a member's name leads to what that member builds, whatever the compiler is told.
      const isOfMember = graph.kind !== 'nx' && pathBehind(graph, naming.mention.text) !== undefined;
      if (targets.length === 0 || isOfMember) trace.traced.namings.push(naming);
    }
  }
}

/** What each seed leads to. All seeds advance together, so that each step takes one round trip at most. */
export async function traceNeeds(input: TraceInput, seeds: readonly Seed[]): Promise<Traced[]> {
  const traces = seeds.map((seed) => new SeedTrace(seed, input));
  const parsed = new Map<string, Mention[] | undefined>();
  for (;;) {
    // Aliases come last, when the tsconfigs have been read.
    if (traces.some(({ pending }) => pending.folders.length > 0)) await readFolders(input, traces);
    else if (traces.some(({ pending }) => pending.files.length > 0)) await readFiles(input, traces, parsed);
    else if (traces.some(({ pending }) => pending.bare.length > 0)) await resolveAliases(input, traces);
    else return traces.map((trace) => trace.traced);
  }
}

export function asSkeleton(needs: readonly Need[]): Skeleton {
  const folders = (isWhole: boolean): string[] =>
    needs.filter((need) => need.isWhole === isWhole).map((need) => need.folder);
  return { whole: folders(true), topLevel: folders(false) };
}
