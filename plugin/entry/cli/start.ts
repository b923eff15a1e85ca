#!/usr/bin/env node
// Starts the bundled command line. What V8 compiles in a first run is kept in this folder, if that can be written.
import * as fs from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { readBytes, writeAtomically } from '../../core/support/disk';

// Node's own modules load more slowly once a flag of V8 has changed, so those that every command needs come first.
['child_process', 'crypto', 'os', 'timers/promises', 'tty'].forEach((name) => void module.require(`node:${name}`));
// Left alone, V8 lets garbage grow to three times what a large plan needs. A V8 that lacks a flag complains of it.
// An export plans anew on a build machine each time, where speed counts for more.
const savesMemory = Number.parseInt(process.versions.v8) <= 13 && !process.argv.includes('export');
if (savesMemory) setFlagsFromString('--heap-growing-percent=15 --semi-space-growth-factor=1');

const filename = `${__dirname}/command-line.js`;
// V8 checks its own version and flags, but of the source only the length.
const compiled = `${[filename, process.version, process.arch, savesMemory, fs.statSync(filename).mtimeMs].join('-')}.compiled`;
const source = `(function (require, __dirname) {${fs.readFileSync(filename, 'utf8')}\n})`;
const script = new Script(source, { filename, cachedData: readBytes(compiled) });
process.on('exit', () => {
  // A run as short as that of --help has compiled too little.
  if (script.cachedDataRejected === false || process.uptime() < 0.2) return;
  try {
    fs.accessSync(__dirname, fs.constants.W_OK);
    writeAtomically(compiled, script.createCachedData());
  } catch {
    // Each run then compiles anew.
  }
});
(script.runInThisContext() as (...args: unknown[]) => void)(require, __dirname);
