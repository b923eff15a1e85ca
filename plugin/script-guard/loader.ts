// The file through which a manager reaches the guard. It names no path of this machine, so it can be committed.
import { GUARD_HOME } from './record';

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
  const link = path.join(root, '.git');
  const isLinked = fs.existsSync(link) && fs.statSync(link).isFile();
  const gitDir = isLinked ? path.resolve(root, fs.readFileSync(link, 'utf8').replace('gitdir:', '').trim()) : link;
  const guard = path.join(gitDir, '${GUARD_HOME}/guard.cjs');
  module.exports = fs.existsSync(guard) ? require(guard).connect(root) : { name: 'monosparse', factory: () => ({}), pnpm() {} };
}
`;
}

/** The way from a folder of the repository back to its root. */
export function wayUp(folder: string): string {
  return folder.replace(/[^/]+/g, '..') || '.';
}
