import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** This code runs at several depths: as a module under dist/plugin/, inside a bundle there, and from plugin/ in unit tests. */
export const PACKAGE_ROOT: string = __dirname.replace(/([\\/]dist)?[\\/]plugin([\\/]core[\\/]support)?$/, '');

/** The built form of a script that runs in a process of its own, by its path under dist/plugin/. */
export function scriptPath(name: string): string {
  return join(PACKAGE_ROOT, 'dist', 'plugin', `${name}.js`);
}

export function packageVersion(): string {
  return (JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8')) as { version: string }).version;
}
