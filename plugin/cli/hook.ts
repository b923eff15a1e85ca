import { runHook } from '../commands/run-hook';
import { COMMIT_HOOK } from '../hooks/files';
import { showHook } from '../output/checkout';
import { present } from '../output/present';
import { ExitCode } from '../support/errors';

/** What the installed hooks call, as `monosparse hooks run NAME EVENT`. Only a commit that is refused fails Git's command. */
export async function runHookCommand([hook = '', event = '']: readonly string[]): Promise<void> {
  const exitCode = await present({}, (events) => runHook(hook, event, events), showHook);
  if (hook === COMMIT_HOOK) {
    if (exitCode === ExitCode.refused) process.exitCode = ExitCode.failed;
  } else if (exitCode !== ExitCode.done) {
    process.stderr.write(
      'monosparse: the sparse checkout was not realigned. Once that is mended, run "monosparse sync".\n',
    );
  }
}
