// An Nx command line, for `monosparse run`.
import * as path from 'node:path';
import { reopen } from '../../git/repository';
import { hasFlag, takeFlag, withFlags } from '../../support/flags';
import { cannotLeaveOut, cannotSay, programIndex } from '../launchers';
import { partialOnDisk } from '../projects';
import { heldUp, projectsOf, type Task } from '../tasks';
import type { ToolCommand, Workspace } from '../tool';
import { kindOfCommand, listOf } from './arguments';
import { nxInstallFolder, nxScript } from './installed';
import { askForTasks } from './tasks';

export function readNxCommand(workspace: Workspace, words: readonly string[]): ToolCommand | undefined {
  const at = programIndex(words, ['nx']);
  if (at === -1) return undefined;
  const { repo } = workspace;
  const folder = workspace.pathTo();
  const args = words.slice(at + 1);
  const kind = kindOfCommand(args);
  const start = (): string[] => (words[0] === 'nx' ? [process.execPath, nxScript(folder)] : words.slice(0, at + 1));
  // A list of files on standard input can be read only once.
  const isKnown = ['run-one', 'run-many', 'affected'].includes(kind) && !hasFlag(args, '--stdin');
  const tasks = async (): Promise<Map<string, Task>> => {
    repo.git.step('Asking Nx for the tasks');
    const found = await askForTasks(folder, args, { ...repo.git.context, cwd: path.join(repo.root, repo.prefix) });
    if (typeof found !== 'string') return found;
    throw cannotSay('Nx', 'tasks that would run', found);
  };
  return {
    words: () => [...start(), ...args],
    needsPackages: true,
    lacksTool: !nxInstallFolder(folder),
    async touched(graph) {
      if (!isKnown) return kind === 'looks' ? [] : 'everything';
      // With no plugin, Nx does not know which absent projects depend on a change, or have a target by their sources.
      const isBlind = (await workspace.projects()).unguarded !== undefined && kind !== 'run-one';
      const patterns = kind === 'run-many' ? listOf(args, '-p', '--projects') : [];
      if (isBlind && !(patterns.length > 0 && patterns.every((name) => graph.get(name)))) return 'everything';
      // Nx knows no target that only an absent file defines, so a project that is named comes before Nx is asked.
      const named =
        kind === 'run-one'
          ? graph.where(
              ({ name }) => args[1] === name || args[Number(args[0] === 'run')]?.startsWith(`${name}:`) === true,
            )
          : patterns.filter(() => isBlind);
      const partial = partialOnDisk(graph, { ...workspace, repo: await reopen(repo) });
      const absent = named.filter((name) => partial.has(name));
      return absent.length > 0 ? absent : projectsOf(await tasks());
    },
    async without(absent) {
      if (!isKnown && kind !== 'looks') throw cannotLeaveOut(words);
      const skipped = isKnown ? heldUp(await tasks(), absent) : [];
      if (skipped.length === 0) return { words: [...start(), ...args], skipped };
      if (kind === 'run-one') return { skipped };
      const excluded = [...listOf(args, '--exclude'), ...skipped].join(',');
      return {
        words: [...start(), ...withFlags(takeFlag(args, ['--exclude'], true).rest, [`--exclude=${excluded}`])],
        skipped,
      };
    },
  };
}
