import { runHook } from '../commands/run-hook';
import { showHook } from '../output/checkout';
import { present } from '../output/present';

/** What the installed hooks call, as `monosparse hooks run NAME ARG`. It never fails the Git command. */
export async function runHookCommand([hook = '', previous]: readonly string[]): Promise<void> {
  const exitCode = await present({}, (events) => runHook(hook, previous, events), showHook);
  if (exitCode !== 0) {
    process.stderr.write(
      'monosparse: the sparse checkout was not realigned. Once that is mended, run "monosparse sync".\n',
    );
  }
}
