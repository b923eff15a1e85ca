// A selection as a list of requests: one for each profile, one for the flags, and those that come with them unasked.
import { isFilesAlone, NO_REQUEST, type Request } from '../model/assemble';
import {
  describeAffected,
  type AskedSelection,
  type Selection,
  type Selector,
  type SelectorName,
} from '../model/selection';
import { profileRequests } from '../profiles/as-requests';
import { listedFiles } from '../profiles/file-lists';
import { pathsOf } from '../support/paths';
import { scopeOf } from '../workspace/open-workspace';
import type { Workspace } from '../workspace/tool';
import { affectedChanges, changedProjects } from './affected';

/** The origins of the requests whose projects are on disk without being selected. */
export const ROOT_PACKAGE = "the root package's dependencies";
export const BORROWER = '"monosparse run", which borrowed it';

const selecting = (selector: SelectorName, names: readonly string[]): Selector[] =>
  names.map((argument) => ({ selector, argument }));

/** What the user asked for. */
export async function askedRequests(workspace: Workspace, asked: AskedSelection): Promise<Request[]> {
  const scope = scopeOf(workspace);
  const requests = await profileRequests(asked.profiles, workspace.profiles, scope);
  const { manifests, affected, folders = [], dropped = [] } = asked;
  // With no selector, a shard is a part of the whole workspace.
  const isOfAll = asked.shard && !affected && asked.selectors.length + requests.length === 0;
  const selectors = isOfAll ? selecting('--only', (await workspace.projects()).graph.names) : asked.selectors;
  const listed = await listedFiles(manifests, { ...scope, bases: workspace.homes.toReversed() });
  const changes = affected && (await affectedChanges(workspace, affected));
  const changed = changes && {
    label: describeAffected(affected),
    projects: await changedProjects(workspace, changes),
    files: pathsOf(changes.files),
  };
  const includeFolders = folders.filter((folder) => folder === '' || workspace.revision.isFolder(folder));
  for (const folder of folders.filter((one) => !includeFolders.includes(one))) {
    workspace.warnings.push(
      `The folder ${folder} does not exist at this revision. "--drop ${folder}" takes it out of the selection.`,
    );
  }
  const leftOut = dropped.flatMap((name) => (name.startsWith('/') ? name.slice(1) : []));
  return [...requests, { ...NO_REQUEST, origin: 'the command line', selectors, includeFolders, changed, listed }].map(
    (request) => ({ ...request, excludeFolders: [...request.excludeFolders, ...leftOut], without: dropped }),
  );
}

/** The projects that joined, those that the root package needs, and what is borrowed. Any may be gone on this branch. */
export async function unaskedRequests(
  workspace: Workspace,
  { asked, joined = [], loan }: Selection,
  own: readonly Request[],
): Promise<Request[]> {
  if (isFilesAlone(own) && !loan) return [];
  const { graph, standing = [] } = await workspace.projects();
  const request = (origin: string, names: readonly string[]): Request => {
    const known = names.filter((name) => graph.get(name));
    return { ...NO_REQUEST, origin, selectors: selecting('--to', known) };
  };
  const stillJoined = joined.filter((name) => !asked.dropped?.includes(name));
  const companions = isFilesAlone(own)
    ? []
    : [request('the projects that joined this checkout', stillJoined), request(ROOT_PACKAGE, standing)];
  const borrowed = loan && {
    ...request(BORROWER, loan.everything ? graph.names : loan.projects),
    includeFolders: loan.everything ? [''] : loan.folders,
  };
  return [...companions.filter(({ selectors }) => selectors.length > 0), ...(borrowed ? [borrowed] : [])];
}
