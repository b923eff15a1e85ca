import { COMMIT_HOOK } from '../../core/hooks/blocks';
import { describeChange } from '../../core/output/change-text';
import { runAndPresent, type Presentation } from '../../core/output/present';
import { ExitCode } from '../../core/support/errors';
import type { HookResult } from '../../features/follow-git/follow-head';
import { runHook } from '../../features/follow-git/run-hook';

const showHook: Presentation<HookResult> = {
  text: (result, colors) =>
    result.changed ? describeChange(result, colors).map((line, at) => (at === 0 ? `monosparse: ${line}` : line)) : [],
};

/** What the installed hooks call, as `monosparse hooks run NAME EVENT`. Only a commit that is refused fails Git's command. */
export async function runHookCommand([hook = '', event = '']: readonly string[]): Promise<void> {
  const exitCode = await runAndPresent({}, (events) => runHook(hook, event, events), showHook);
  if (hook === COMMIT_HOOK) {
    if (exitCode === ExitCode.refused) process.exitCode = ExitCode.failed;
  } else if (exitCode !== ExitCode.done) {
    process.stderr.write(
      'monosparse: the sparse checkout was not realigned. Once that is mended, run "monosparse sync".\n',
    );
  }
}
