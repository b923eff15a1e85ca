// The command lines whose packages can be known beforehand. Any other gets the whole tree, which is exact too.
import { wordsOf } from '../../needs/commands';
import { asObject, asText } from '../../support/values';
import { programIndex } from '../launchers';
import { readManager } from '../managers/detect';
import type { ToolCommand, Workspace } from '../tool';
import { pnpmCommand } from './pnpm-command';
import { turboCommand } from './turbo-command';

/** `pnpm build` at the root, where that script is one call of Turborepo. */
async function turboBehindScript(
  { repo, revision, workspaceRoot }: Workspace,
  words: readonly string[],
): Promise<string[] | undefined> {
  const [manager = '', ...rest] = words;
  const [script = '', ...extra] = rest[0] === 'run' ? rest.slice(1) : rest;
  if (!['pnpm', 'yarn', 'npm'].includes(manager) || repo.prefix !== workspaceRoot || extra.length > 0) return undefined;
  const scripts = asObject((await readManager(revision, workspaceRoot))?.manifest.scripts);
  const text = asText(scripts[script]) ?? '';
  if (!/^turbo [^$`;&|<>()]*$/.test(text) || `pre${script}` in scripts || `post${script}` in scripts) return undefined;
  return wordsOf(text).slice(1);
}

export async function readPackagesCommand(
  workspace: Workspace,
  words: readonly string[],
): Promise<ToolCommand | undefined> {
  const at = programIndex(words, ['turbo']);
  if (at !== -1) return turboCommand(workspace, words.slice(0, at + 1), words.slice(at + 1));
  const scripted = await turboBehindScript(workspace, words);
  if (scripted) {
    const command = turboCommand(workspace, ['turbo'], scripted);
    return { ...command, words: () => [...words] };
  }
  return words[0] === 'pnpm' ? pnpmCommand(workspace, words.slice(1)) : undefined;
}
