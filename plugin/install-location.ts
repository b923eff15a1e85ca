// This file and the bundled command line are built into the same folder, so `__dirname` holds for both.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

export const PACKAGE_ROOT: string = join(__dirname, '..', '..');

/** The built form of a script that runs in a process of its own, by its path under plugin/. */
export function scriptPath(name: string): string {
  return join(__dirname, `${name}.js`);
}

export function packageVersion(): string {
  return (JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8')) as { version: string }).version;
}
