#!/usr/bin/env node
import { setFlagsFromString } from 'node:v8';
import { systemCode } from './support/errors';

// A reader that has seen enough, such as `head`, must not stop a change halfway.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error) => {
    if (systemCode(error) !== 'EPIPE') process.exitCode ??= 1;
  });
}

// Left alone, V8 lets garbage grow to three times what a large plan needs. A V8 that lacks a flag complains of it.
if (Number.parseInt(process.versions.v8) <= 13) {
  ['--heap-growing-percent=15', '--semi-space-growth-factor=1'].forEach((flag) => setFlagsFromString(flag));
}

const args = process.argv.slice(2);
// Hooks run after every switch and pull, so they go round the argument parser.
if (args[0] === 'hooks' && args[1] === 'run') {
  void import('./cli/hook').then(({ runHookCommand }) => runHookCommand(args.slice(2)));
} else void import('./cli/program').then(({ runProgram }) => runProgram(args));
