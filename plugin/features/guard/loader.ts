// The few lines by which a Node process reaches the guard. They name no path of this machine.
import { GUARD_HOME, SIGNATURE } from '../../core/git/guard-home';

/** Leads from `root` to `guard`, the file of the guard's front in Node. */
const FIND_GUARD = `const link = path.join(root, '.git');
  const isLinked = fs.existsSync(link) && fs.statSync(link).isFile();
  const gitDir = isLinked ? path.resolve(root, fs.readFileSync(link, 'utf8').replace('gitdir:', '').trim()) : link;
  const guard = path.join(gitDir, '${GUARD_HOME}/guard.cjs');`;

/** `root` leads from the file's folder to the worktree. As it stands, the file is also a plugin for Yarn. */
export function loaderFor(root: string, heading: string): string {
  return `/* eslint-disable */
// ${heading}
// In a full clone, or without monosparse, it does nothing.
// prettier-ignore
{
  const fs = require('fs');
  const path = require('path');
  const root = path.resolve(__dirname, '${root}');
  ${FIND_GUARD}
  module.exports = fs.existsSync(guard) ? require(guard).connect(root) : { name: 'monosparse', factory: () => ({}), pnpm() {} };
}
`;
}

/** Guards the process that runs it, by the worktree that the process is in. `call` is a function of the front. */
const guardingProcess = (call: string): string => `const fs = require('fs');
  const path = require('path');
  let root = process.cwd();
  while (!fs.existsSync(path.join(root, '.git')) && root !== path.dirname(root)) root = path.dirname(root);
  ${FIND_GUARD}
  if (fs.existsSync(guard)) await require(guard).${call}(root);`;

/** Stands in for the link to a task runner's script. `target` is where that link led. */
export function runnerLoader(target: string): string {
  return `#!/usr/bin/env node
// ${SIGNATURE}
const target = ${JSON.stringify(target)};
(async () => {
  ${guardingProcess('guardProcess')}
  process.argv[1] = path.resolve(__dirname, target);
  setImmediate(require('module').runMain);
})();
`;
}

/**
 * Every `nx`, a global one too, hands off to an Nx that it finds from `.nx/installation`, so this stands in for that one.
 * It then starts the first `nx` again, which must no longer find it.
 */
export const NX_LOADER = `/* eslint-disable */
// ${SIGNATURE}
(async () => {
  ${guardingProcess('guardProcess')}
  const Module = require('module');
  const [findPath, hidden] = [Module._findPath, path.resolve(__dirname, '..', '..')];
  Module._findPath = (name, paths, ...rest) => findPath(name, paths?.filter((one) => one !== hidden), ...rest);
  const nx = module.parent?.filename ?? require.resolve('nx/bin/nx.js', { paths: [path.resolve(hidden, '..', '..')] });
  delete require.cache[nx];
  delete globalThis.GLOBAL_NX_VERSION;
  require(nx);
})();
`;

export function targetOfRunnerLoader(text: string): string | undefined {
  const written = /^const target = (".*");$/m.exec(text)?.[1];
  return written && (JSON.parse(written) as string);
}

/** An option that has Node load the guard first. Only a data URL works from any folder, and in a tree with no guard. */
export function preloadOption(): string {
  const code = `import { createRequire } from 'node:module';
  const require = createRequire(process.execPath);
  ${guardingProcess('guardPreloaded')}`;
  return `--import=data:text/javascript;monosparse;base64,${Buffer.from(code).toString('base64')}`;
}

/** The way from a folder of the repository back to its root. */
export function wayUp(folder: string): string {
  return folder.replace(/[^/]+/g, '..') || '.';
}
