// What a package's own scripts do. Pure.
import { onlyBuilds } from '../../core/model/fixtures';
import { INSTALL_SCRIPTS } from '../../core/needs/config-data';
import { asObject, asText, type Json } from '../../core/support/values';
import type { Manager } from './manager';

const BUILDERS =
  /(^|[\s;&|(])(tsc|tsgo|tsup|tsdown|tshy|unbuild|rollup|webpack|esbuild|babel|swc|rslib|bunchee|microbundle|ng-packagr|(vite|bob|bun) build)(\s|$)/;

export function installScriptsOf({ scripts }: Json): string[] {
  return INSTALL_SCRIPTS.filter((name) => asText(asObject(scripts)[name]) !== undefined);
}

/** Such a script reads the package's sources without naming them. */
export function buildsOnInstall(manifest: Json): boolean {
  const scripts = asObject(manifest.scripts);
  const reached = new Set(installScriptsOf(manifest));
  for (const name of reached) {
    const command = asText(scripts[name]) ?? '';
    if (BUILDERS.test(command)) return true;
    const called = command.split(/[\s;&|()]+/).filter((word) => Object.hasOwn(scripts, word));
    called.forEach((script) => reached.add(script));
  }
  return false;
}

const RUNS_TESTS =
  /(^|[;&|(]|npx|exec)\s*(jest|vitest|mocha|ava|playwright|cypress|(p?npm|yarn|bun)( run)? test|node --test)\b/;

/** The scripts that are named like a build, which can do without the package's fixtures, and yet run its tests. */
export function buildsThatTest({ scripts }: Json): string[] {
  return Object.entries(asObject(scripts))
    .filter(([name, command]) => onlyBuilds(name) && RUNS_TESTS.test(String(command)))
    .map(([name]) => name);
}

/** Whether the team has the manager start scripts through another shell than `sh`, or none. */
export const hasOwnShell = ({ settings }: Manager): boolean => Boolean(settings.scriptShell || settings.shellEmulator);
