// An Nx command line, for `monosparse run`.
import * as path from 'node:path';
import { reopen } from '../../core/git/repository';
import type { Project, ProjectGraph } from '../../core/model/graph';
import { reachFrom } from '../../core/model/selectors';
import { lackingFiles } from '../../core/presence/missing-files';
import { pathInside } from '../../core/support/disk';
import { hasFlag, takeFlag, withFlags } from '../../core/support/flags';
import type { ToolCommand, Touched, Workspace } from '../../core/workspace/tool';
import { cannotLeaveOut, cannotSay } from '../common/launchers';
import { heldUp, type Task } from '../common/tasks';
import { programIndex } from '../managers/launched';
import { nxInstallFolder, nxScript } from './installed';
import { kindOfCommand, listOf, worksOnFiles } from './nx-arguments';
import { askForTasks } from './task-graph';

function isInScriptOfMember(workspace: string): boolean {
  const { npm_lifecycle_event: script = 'npx', npm_package_json: manifest = '' } = process.env;
  const folder = pathInside(workspace, path.dirname(manifest));
  return script !== 'npx' && manifest !== '' && Boolean(folder);
}

export async function readNxCommand(workspace: Workspace, words: readonly string[]): Promise<ToolCommand | undefined> {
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
  const patterns = kind === 'run-many' || args[0] === 'exec' ? listOf(args, '-p', '--projects') : [];
  const named = (graph: ProjectGraph): string[] | undefined => {
    const isNamed = ({ name }: Project): boolean =>
      args[1] === name || args[Number(args[0] === 'run')]?.startsWith(`${name}:`) === true;
    const names = kind === 'run-one' ? graph.where(isNamed) : patterns;
    return names.length > 0 && names.every((name) => graph.get(name)) ? names : undefined;
  };
  const { hasPlugin, lacksTargets } = await workspace.projects();
  // In a task, or in a project's own script, `exec` runs in that project alone.
  const isWrapper = args[0] === 'exec' && (process.env.NX_TASK_TARGET_PROJECT || isInScriptOfMember(folder));
  // Behind a flag, what looks like another command may be a target. With no plugin, `sync` deletes absent references.
  const mayRunTasks =
    isKnown || kind === 'affected' || args[0]?.startsWith('-') || (!hasPlugin && args[0]?.startsWith('sync'));
  return {
    words: () => [...start(), ...args],
    needsPackages: true,
    lacksTool: !nxInstallFolder(folder),
    isHarmless:
      kind === 'looks' || Boolean(isWrapper) || ((hasPlugin ? !isKnown : !mayRunTasks) && !worksOnFiles(args)),
    named,
    async touched(graph) {
      const names = named(graph);
      const whole = (projects: readonly string[]): Touched => projects.map((project) => ({ project }));
      if (!isKnown) return kind === 'looks' ? [] : names ? whole(names) : 'everything';
      // With no plugin, Nx does not know which absent projects depend on a change, or have a target by their sources.
      const isBlind = (!hasPlugin || lacksTargets) && kind !== 'run-one';
      if (isBlind && !names) return 'everything';
      // Nx knows no target that only an absent file defines, so a project that is named comes before Nx is asked.
      const absent = lackingFiles(graph, workspace.revision.tree, (await reopen(repo)).layout, 'fixtures aside');
      const unseen = lacksTargets ? [...reachFrom(graph, names ?? [], 'dependency').keys()] : (names ?? []);
      const first = (kind === 'run-one' || isBlind ? unseen : []).filter((name) => absent.has(name));
      return first.length > 0 ? whole(first) : [...(await tasks()).values()];
    },
    async without(absent) {
      if (!isKnown && kind !== 'looks' && args[0] !== 'exec') throw cannotLeaveOut(words);
      const skipped = isKnown ? heldUp(await tasks(), absent) : args[0] === 'exec' ? [...absent].sort() : [];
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
