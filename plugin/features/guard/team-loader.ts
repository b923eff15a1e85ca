// The committed files through which a manager loads the guard. `init` writes them.
import { SPARSE_FOLDER } from '../../core/profiles/settings';
import { readOne } from '../../core/revision/revision';
import { childOf } from '../../core/support/paths';
import type { Workspace } from '../../core/workspace/tool';
import { readManager } from '../../tools/managers/detect';

export const LOADER = `${SPARSE_FOLDER}/guard.cjs`;
export const YARN_PLUGIN = '.yarn/plugins/monosparse.cjs';

/** The file of the manager's that names the loader, if there is one. */
export async function teamGuardFile({ revision, workspaceRoot }: Workspace): Promise<string | undefined> {
  const file = (await readManager(revision, workspaceRoot))?.kind.scripts.loader.file;
  const bytes = file && (await readOne(revision, childOf(workspaceRoot, file)));
  return [LOADER, YARN_PLUGIN].some((loader) => bytes?.includes(loader)) ? file : undefined;
}
