// Which tool the repository uses, and in which folder. Decided from the revision alone, so a hook agrees with a command.
import type { Revision } from '../git/revision';
import type { WorkspaceKind } from '../planning/graph';
import { SPARO_PROFILES_FOLDER } from '../profiles/catalog';
import { readSettings, settingsFile, SPARSE_FOLDER } from '../profiles/settings';
import type { Settings } from '../profiles/settings';
import { findFolders } from '../profiles/written-paths';
import { badInput } from '../support/errors';
import { childOf, parentOf } from '../support/paths';

export interface Place {
  kind: WorkspaceKind;
  root: string;
  /** The folders that may hold `.sparse/`: the workspace's, then the repository's. */
  homes: readonly string[];
  settings: Settings;
  /** Workspaces that were found but could not be told apart. */
  candidates: readonly string[];
}

function kindAt(revision: Revision, folder: string): WorkspaceKind {
  if (revision.isFile(childOf(folder, 'rush.json'))) return 'rush';
  return revision.isFile(childOf(folder, 'nx.json')) ? 'nx' : 'folders';
}

/** Those with a profile folder beside them, or else the shallowest. */
function candidateRoots(revision: Revision): string[] {
  if (kindAt(revision, '') !== 'folders') return [''];
  const markers = [...revision.tree.named('rush.json'), ...revision.tree.named('nx.json')];
  const roots = [...new Set(markers.map((entry) => parentOf(entry.path)))].filter(
    (root) => !/(^|\/)(node_modules|_*fixtures?_*|_*tests?_*|templates?|examples?)(\/|$)/.test(root),
  );
  const setUp = roots.filter((root) =>
    [SPARSE_FOLDER, SPARO_PROFILES_FOLDER].some((folder) => revision.isFolder(childOf(root, folder))),
  );
  const likely = setUp.length > 0 ? setUp : roots;
  const depth = (root: string): number => root.split('/').length;
  return likely.filter((root) => likely.every((other) => depth(root) <= depth(other)));
}

export async function locateWorkspace(revision: Revision): Promise<Place> {
  const outer = await readSettings(revision, '');
  let candidates = outer.workspace === undefined ? candidateRoots(revision) : [];
  if (outer.workspace !== undefined) {
    candidates = findFolders([outer.workspace], `${settingsFile('')}: workspace`, {
      revision,
      bases: [''],
      warnings: [],
    });
    if (candidates[0] === undefined || kindAt(revision, candidates[0]) === 'folders') {
      throw badInput(
        `${settingsFile('')}: "${outer.workspace}" has no rush.json or nx.json.`,
        'Correct "workspace", or remove it.',
      );
    }
  }
  const root = (candidates.length === 1 && candidates[0]) || '';
  const settings = root === '' ? outer : { ...outer, ...(await readSettings(revision, root)) };
  return { kind: kindAt(revision, root), root, homes: [...new Set([root, ''])], settings, candidates };
}
