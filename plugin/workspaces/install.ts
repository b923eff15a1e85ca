import * as path from 'node:path';
import type { Project } from '../model/graph';
import { pathInside } from '../support/disk';
import { shellWord } from '../support/text';
import { runQuietly } from './run-quietly';
import type { Workspace } from './tool';

/** Gives the commands that it ran. */
export async function installFor(workspace: Workspace, projects: readonly Project[] | 'everything'): Promise<string[]> {
  const commands: string[] = [];
  await workspace.tool.installer.install(workspace, projects, async (words) => {
    const shown = words.map((word) =>
      shellWord(path.isAbsolute(word) ? (pathInside(workspace.repo.root, word) ?? path.basename(word)) || '.' : word),
    );
    commands.push(shown.join(' '));
    await runQuietly(
      workspace,
      words,
      shown.slice(0, 2).join(' '),
      `Mend that, then run "monosparse install" in ${workspace.repo.root}.`,
    );
  });
  return commands;
}
