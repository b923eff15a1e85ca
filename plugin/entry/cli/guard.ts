import { runAndPresent } from '../../core/output/present';
import { guardCommand } from '../../features/guard/judge';
import { prepareRun } from '../../features/run/run';

/** What the guard's fronts call. Its words are those of another program, so they go round the argument parser. */
export async function runGuardCommand([subject = '.', ...words]: readonly string[]): Promise<void> {
  process.exitCode = await runAndPresent({}, (events) => guardCommand(subject, words, events, prepareRun), {
    text: ({ message }) => (message === undefined ? [] : [message]),
    exitCode: ({ exitCode }) => exitCode,
    toStderr: true,
  });
}
