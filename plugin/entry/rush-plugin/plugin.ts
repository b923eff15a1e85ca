// Rush loads this for every command, so all else is loaded on use.
import type { IRushPlugin, RushConfiguration, RushSession } from '@rushstack/rush-sdk';
import { mayBeSparse } from '../../core/support/sparse-probe';
import type { Guard } from '../../features/guard/record';
import '../assemble';

const NAME = 'monosparse';

export default class MonosparseRushPlugin implements IRushPlugin {
  public apply({ hooks }: RushSession, configuration: RushConfiguration): void {
    // The work is done in the hook, which gets its arguments intact. Older Rush goes on to the command's `shellCommand`
    // with the arguments appended, so that is `exit 0 #`, after which no shell reads further.
    hooks.runAnyGlobalCustomCommand.tapPromise(
      NAME,
      async (command: { actionName: string; setHandled?: () => void }) => {
        const name = command.actionName;
        if (!name.startsWith('sparse-')) return;
        const running = (await import('./run-command')).runRushCommand(name);
        if (!running) return;
        command.setHandled?.();
        const exitCode = await running;
        // Rush resets a hook's exit code, so only throwing fails the command.
        if (exitCode !== 0) throw new Error(`rush ${name} failed (monosparse exit code ${exitCode}).`);
      },
    );
    const folder = configuration.rushJsonFolder;
    if (!mayBeSparse(folder)) return;
    const guardNow = async (): Promise<Guard | undefined> =>
      (await import('../../features/guard/judge')).guardForPlugin(folder);
    hooks.initialize.tapPromise(NAME, async () => {
      const guard = await guardNow();
      if (guard) await (await import('../../features/guard/rush')).guardRushCommand(process.cwd(), guard);
    });
    // An install may have taken the shims that guard `rushx`, which loads no plugin.
    hooks.afterInstall.tapPromise(NAME, async () => void (await guardNow()));
    hooks.runAnyPhasedCommand.tapPromise(NAME, async (command) =>
      (await import('../../features/guard/rush')).guardOperations(command, configuration, await guardNow()),
    );
  }
}
