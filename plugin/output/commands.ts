// The commands that all three front doors offer, each as an operation and its presentation.
import type { BackfillOptions } from '../commands/backfill';
import type { CheckoutOptions } from '../commands/checkout';
import type { InitProfileOptions } from '../commands/profiles';
import type { SyncOptions } from '../commands/sync';
import type { AffectedRange } from '../model/selection';
import type { CommonOptions } from '../worktree/open';
import { showCheckout, showInstall, showSync } from './checkout';
import { present } from './present';
import type { OutputOptions } from './present';
import { showAffected, showProfiles, showValidation } from './queries';
import { showBackfill, showWritten } from './reports';
import { showStatus } from './status';

export type CommandOptions<T = unknown> = CommonOptions & OutputOptions & T;

// Operations are loaded on use, to keep start-up short.

export function checkoutCommand(options: CommandOptions<CheckoutOptions & { interactive?: boolean }>): Promise<number> {
  const chosen = async (events: CommonOptions): Promise<CheckoutOptions> =>
    options.interactive ? (await import('./picker')).pickSelection({ ...options, ...events }) : options;
  return present(
    options,
    async (events) => (await import('../commands/checkout')).checkout({ ...(await chosen(events)), ...events }),
    showCheckout,
  );
}

export function syncCommand(options: CommandOptions<SyncOptions>): Promise<number> {
  return present(
    options,
    async (events) => (await import('../commands/sync')).sync({ ...options, ...events }),
    showSync(options.check),
  );
}

export function statusCommand(options: CommandOptions): Promise<number> {
  return present(
    options,
    async (events) => (await import('../commands/status')).status({ ...options, ...events }),
    showStatus,
  );
}

export function affectedCommand(options: CommandOptions<AffectedRange>): Promise<number> {
  return present(
    options,
    async (events) => (await import('../commands/affected')).affected({ ...options, ...events }),
    showAffected,
  );
}

export function listProfilesCommand(options: CommandOptions<{ project?: string; ref?: string }>): Promise<number> {
  return present(
    options,
    async (events) => (await import('../commands/profiles')).listProfiles({ ...options, ...events }),
    showProfiles,
  );
}

export function initProfileCommand(options: CommandOptions<InitProfileOptions>): Promise<number> {
  return present(
    options,
    async (events) => (await import('../commands/profiles')).initProfile({ ...options, ...events }),
    showWritten,
  );
}

export function validateCommand(options: CommandOptions<{ ref?: string }>): Promise<number> {
  return present(
    options,
    async (events) => (await import('../commands/profiles')).validate({ ...options, ...events }),
    showValidation,
  );
}

export function backfillCommand(options: CommandOptions<BackfillOptions>): Promise<number> {
  return present(
    options,
    async (events) => (await import('../commands/backfill')).backfill({ ...options, ...events }),
    showBackfill,
  );
}

export function installCommand(options: CommandOptions): Promise<number> {
  return present(
    options,
    async (events) => (await import('../commands/install')).install({ ...options, ...events }),
    showInstall,
  );
}
