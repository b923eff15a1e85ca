// The command lines whose packages can be known beforehand. Any other gets the whole tree, which is exact too.
import { wordsOf } from '../../needs/commands';
import { asObject, asText } from '../../support/values';
import { programIndex } from '../launchers';
import { readManager } from '../managers/detect';
import type { Site, ToolCommand } from '../tool';
import { pnpmCommand } from './pnpm-command';
import { turboCommand } from './turbo-command';

/** `pnpm build` at the root, where that script is one call of Turborepo. */
async function turboBehindScript(
  { repo, revision, place }: Site,
  words: readonly string[],
): Promise<string[] | undefined> {
  const [manager = '', ...rest] = words;
  const [script = '', ...extra] = rest[0] === 'run' ? rest.slice(1) : rest;
  if (!['pnpm', 'yarn', 'npm'].includes(manager) || repo.prefix !== place.root || extra.length > 0) return undefined;
  const scripts = asObject((await readManager(revision, place.root))?.manifest.scripts);
  const text = asText(scripts[script]) ?? '';
  if (!/^turbo [^$`;&|<>()]*$/.test(text) || `pre${script}` in scripts || `post${script}` in scripts) return undefined;
  return wordsOf(text).slice(1);
}

export async function readPackagesCommand(site: Site, words: readonly string[]): Promise<ToolCommand | undefined> {
  const at = programIndex(words, ['turbo']);
  if (at !== -1) return turboCommand(site, words.slice(0, at + 1), words.slice(at + 1));
  const scripted = await turboBehindScript(site, words);
  if (scripted) {
    const command = turboCommand(site, ['turbo'], scripted);
    return { ...command, words: () => [...words] };
  }
  return words[0] === 'pnpm' ? pnpmCommand(site, words.slice(1)) : undefined;
}
