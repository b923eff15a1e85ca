import { runHook } from '../../features/follow-git/run-hook';
import { COMMIT_HOOK } from '../../core/hooks/blocks';
import { showHook } from '../../core/output/change-text';
import { present } from '../../core/output/present';
import { ExitCode } from '../../core/support/errors';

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
