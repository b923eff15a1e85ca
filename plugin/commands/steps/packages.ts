// Installing for the projects that a plan holds.
import * as path from 'node:path';
import type { Resolved } from '../../context/resolve';
import type { View } from '../../context/view';
import type { Project } from '../../planning/graph';
import { pathInside } from '../../support/disk';
import { closestIn } from '../../support/paths';
import { shellWord } from '../../support/text';
import { runQuietly } from '../../workspaces/run-quietly';

/** A project in a folder that was asked for counts too. */
export function heldProjects({ plan, borrowed, standing, workspace: { graph }, requests }: Resolved): Project[] {
  const asked = new Set(requests.flatMap((request) => request.includeFolders));
  return graph.projects.filter(
    ({ name, root }) =>
      [plan.projects, borrowed, standing].some((chosen) => chosen.has(name)) ||
      (closestIn(asked, root) !== undefined && plan.layout.holdsWhole(root)),
  );
}

/** Gives the commands that it ran. */
export async function installFor(view: View, projects: readonly Project[] | 'everything'): Promise<string[]> {
  const commands: string[] = [];
  await view.place.tool.installer.install(view, projects, async (words) => {
    const shown = words.map((word) =>
      shellWord(path.isAbsolute(word) ? (pathInside(view.repo.root, word) ?? path.basename(word)) || '.' : word),
    );
    commands.push(shown.join(' '));
    await runQuietly(
      view,
      words,
      shown.slice(0, 2).join(' '),
      `Mend that, then run "monosparse install" in ${view.repo.root}.`,
    );
  });
  return commands;
}
