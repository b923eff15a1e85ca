// The command lines whose packages can be known beforehand. Any other gets the whole tree, which is exact too.
import { wordsOf } from '../../core/needs/shell-commands';
import { asObject, asText } from '../../core/support/values';
import type { ToolCommand, Workspace } from '../../core/workspace/tool';
import { cannotLeaveOut } from '../common/launchers';
import { withOwnProgram } from '../common/own-program';
import { MANAGERS } from '../managers/detect';
import type { CommandReading, WhereTyped } from '../managers/manager';
import { readPackages } from '../managers/members';
import { callsReached, readCommandLine } from './reach';
import { turboCommand } from './turbo-command';

/** `pnpm build` at the root, where that script is one call of Turborepo, which can then be told to leave tasks out. */
function turboBehindScript(where: WhereTyped, words: readonly string[]): CommandReading | undefined {
  const [manager = '', ...rest] = words;
  const [script = '', ...extra] = rest[0] === 'run' ? rest.slice(1) : rest;
  const { folder, manifest } = where.packages.root;
  const runsScript = MANAGERS.some((kind) => kind.program === manager && !kind.hasOwnBuildAndTest);
  if (!runsScript || where.folder !== folder || extra.length > 0) return undefined;
  const scripts = asObject(manifest.scripts);
  const text = asText(scripts[script]) ?? '';
  if (!/^turbo [^$`;&|<>()]*$/.test(text) || `pre${script}` in scripts || `post${script}` in scripts) return undefined;
  return { ...turboCommand(where, ['turbo'], wordsOf(text).slice(1)), words: () => [...words] };
}

export async function readPackagesCommand(
  workspace: Workspace,
  words: readonly string[],
): Promise<ToolCommand | undefined> {
  const packages = await readPackages(workspace.revision, workspace.workspaceRoot);
  if (!packages) return undefined;
  const where = { workspace, packages, folder: workspace.repo.prefix };
  const reading = turboBehindScript(where, words) ?? (await readCommandLine(where, words));
  if (!reading) return undefined;
  return {
    words: () => withOwnProgram(workspace, words),
    without: () => Promise.reject(cannotLeaveOut(words)),
    ...reading,
    async touched(graph, _, isServed) {
      const calls = await callsReached({ ...where, isServed }, reading);
      if (calls === 'everything') return calls;
      const isKnown = calls.every(({ member }) => (graph.ownerOf(member.folder)?.root ?? graph.root) !== graph.root);
      const tasks = calls.flatMap(({ member, kind, scripts }) =>
        (kind === 'script' ? scripts : [undefined]).map((target) => ({
          project: graph.ownerOf(member.folder)?.name ?? '',
          target,
        })),
      );
      return isKnown ? tasks : 'everything';
    },
  };
}
