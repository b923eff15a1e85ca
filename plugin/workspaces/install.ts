import * as path from 'node:path';
import type { Project } from '../model/graph';
import { pathInside } from '../support/disk';
import { shellWord } from '../support/text';
import { withScriptGuard } from './managers/script-guard';
import { runQuietly } from './run-quietly';
import type { Workspace } from './tool';

const WAS_STOPPED = /monosparse: .* was stopped\./;

/** Gives the commands that it ran. */
export async function installFor(workspace: Workspace, projects: readonly Project[] | 'everything'): Promise<string[]> {
  const { root } = workspace.repo;
  const commands: string[] = [];
  const run = async (words: readonly string[], env: NodeJS.ProcessEnv): Promise<void> => {
    const shown = words.map((word) =>
      shellWord(path.isAbsolute(word) ? (pathInside(root, word) ?? path.basename(word)) || '.' : word),
    );
    commands.push(shown.join(' '));
    const hint = (said: string): string =>
      WAS_STOPPED.test(said)
        ? `An install script needs projects that are not checked out. In ${root}, run: monosparse run -- monosparse install`
        : `Mend that, then run "monosparse install" in ${root}.`;
    await runQuietly(workspace, words, { what: shown.slice(0, 2).join(' '), hint, env });
  };
  const held = projects === 'everything' ? (await workspace.projects()).graph.projects : projects;
  await withScriptGuard(workspace, held, (env) =>
    workspace.tool.installer.install(workspace, projects, (words) => run(words, env)),
  );
  return commands;
}
