// Which tool the repository uses, and in which folder. Decided from the revision alone, so a hook agrees with a command.
import type { Revision } from '../git/revision';
import { SPARO_PROFILES_FOLDER } from '../profiles/catalog';
import { readSettings, settingsFile, SPARSE_FOLDER } from '../profiles/settings';
import { findFolders } from '../profiles/written-paths';
import { badInput } from '../support/errors';
import { childOf, parentOf } from '../support/paths';
import { foldersTool } from './folders/tool';
import type { Place, Tool } from './tool';
import { TOOLS } from './tools';

export const MARKERS: readonly string[] = TOOLS.flatMap((tool) => tool.marker ?? []);

function toolAt(revision: Revision, folder: string): Tool | undefined {
  return TOOLS.find(({ marker }) => marker !== undefined && revision.isFile(childOf(folder, marker)));
}

/** Those with a profile folder beside them, or else the shallowest. */
function candidateRoots(revision: Revision): string[] {
  if (toolAt(revision, '')) return [''];
  const markers = MARKERS.flatMap((name) => revision.tree.named(name));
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
    if (candidates[0] === undefined || !toolAt(revision, candidates[0])) {
      throw badInput(
        `${settingsFile('')}: "${outer.workspace}" has no ${MARKERS.join(' or ')}.`,
        'Correct "workspace", or remove it.',
      );
    }
  }
  const root = (candidates.length === 1 && candidates[0]) || '';
  const settings = root === '' ? outer : { ...outer, ...(await readSettings(revision, root)) };
  return { tool: toolAt(revision, root) ?? foldersTool, root, homes: [...new Set([root, ''])], settings, candidates };
}
