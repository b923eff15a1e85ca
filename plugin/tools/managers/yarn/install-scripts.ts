// Yarn 1 installs every member, and runs every script or none. So it runs none, and those that are wanted follow.
import { homedir } from 'node:os';
import * as path from 'node:path';
import { objectOnDisk } from '../../../core/profiles/json';
import { exists, listFolder, lstat, readText } from '../../../core/support/disk';
import { sortedUnique } from '../../../core/support/text';
import { textsIn } from '../../../core/support/values';
import type { RunInstall, Workspace } from '../../../core/workspace/tool';
import { runTool } from '../../common/run-tool';
import type { Member } from '../manager';
import { installScriptsOf } from '../scripts';

/** The installed packages that have something to run. Links lead to members. */
function packagesToBuild(modules: string): string[] {
  return listFolder(modules).flatMap((name) => {
    const folder = path.join(modules, name);
    if (name.startsWith('.') || !lstat(folder)?.isDirectory()) return [];
    if (name.startsWith('@')) return packagesToBuild(folder);
    const manifest = objectOnDisk(path.join(folder, 'package.json'));
    const builds =
      installScriptsOf(manifest).some((script) => script !== 'prepare') || exists(path.join(folder, 'binding.gyp'));
    return [...(builds ? textsIn(manifest.name) : []), ...packagesToBuild(path.join(folder, 'node_modules'))];
  });
}

function dependenciesFirst(wanted: readonly Member[]): Member[] {
  const [seen, ordered] = [new Set<Member>(), [] as Member[]];
  const visit = (member: Member): void => {
    if (seen.has(member)) return;
    seen.add(member);
    wanted.filter(({ folder }) => member.dependencies.includes(folder)).forEach(visit);
    ordered.push(member);
  };
  wanted.forEach(visit);
  return ordered;
}

/** Yarn's own answer covers .yarnrc, .npmrc and the variables, but not a flag that a .yarnrc adds to each install. */
async function forbidsScripts({ repo, pathTo }: Workspace, program: readonly string[]): Promise<boolean> {
  const cwd = pathTo();
  const asked = await runTool(repo, [...program, '--silent', 'config', 'get', 'ignore-scripts'], cwd);
  const above = cwd.split(path.sep).map((_, index, names) => names.slice(0, index + 1).join(path.sep) + path.sep);
  const settings = [homedir(), ...above].map((folder) => readText(path.join(folder, '.yarnrc')) ?? '');
  return (
    asked.exitCode !== 0 ||
    !/^(undefined|false|)$/.test(asked.stdout.toString().trim()) ||
    settings.some((text) => /^\W*--((install|\*)\.)?ignore-scripts\W+true/m.test(text))
  );
}

export async function runWantedScripts(
  workspace: Workspace,
  program: readonly string[],
  root: Member,
  wanted: readonly Member[],
  run: RunInstall,
): Promise<void> {
  if (await forbidsScripts(workspace, program)) return;
  const { repo } = workspace;
  const owners = [...dependenciesFirst(wanted), root];
  const toBuild = sortedUnique(
    owners.flatMap(({ folder }) => packagesToBuild(path.join(repo.root, folder, 'node_modules'))),
  );
  if (toBuild.length > 0) await run(['npm', 'rebuild', '--force', ...toBuild]);
  for (const { folder, manifest } of owners) {
    const scripts = installScriptsOf(manifest);
    // Running "install" runs the scripts around it.
    for (const script of scripts.filter((name) => !scripts.includes('install') || !/^(pre|post)install$/.test(name))) {
      await run([...program, '--cwd', path.join(repo.root, folder), 'run', script]);
    }
  }
}
