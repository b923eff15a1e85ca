import { systemCode } from '../../core/support/errors';
import '../assemble';

// A reader that has seen enough, such as `head`, must not stop a change halfway.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error) => {
    if (systemCode(error) !== 'EPIPE') process.exitCode ??= 1;
  });
}

const args = process.argv.slice(2);
// Hooks run after every switch and pull, so they go round the argument parser.
if (args[0] === 'hooks' && args[1] === 'run') {
  void import('./hook').then(({ runHookCommand }) => runHookCommand(args.slice(2)));
} else if (args[0] === 'guard') void import('./guard').then(({ runGuardCommand }) => runGuardCommand(args.slice(1)));
else void import('./program').then(({ runProgram }) => runProgram(args));
