// The commands that all three front doors offer, each as an operation and its presentation.
import type { CheckoutOptions } from '../operations/checkout';
import type { CommonOptions } from '../operations/context/session';
import type { InitProfileOptions } from '../operations/profiles';
import type { SyncOptions } from '../operations/sync';
import type { AffectedRange } from '../planning/selection';
import { showCheckout, showSync } from './checkout';
import { present } from './present';
import type { OutputOptions } from './present';
import { showAffected, showProfiles, showValidation } from './queries';
import { showWritten } from './reports';
import { showStatus } from './status';

export type CommandOptions<T = unknown> = CommonOptions & OutputOptions & T;

// Operations are loaded on use, to keep start-up short.

export function checkoutCommand(options: CommandOptions<CheckoutOptions & { interactive?: boolean }>): Promise<number> {
  const chosen = async (events: CommonOptions): Promise<CheckoutOptions> =>
    options.interactive ? (await import('./picker')).pickSelection({ ...options, ...events }) : options;
  return present(
    options,
    async (events) => (await import('../operations/checkout')).checkout({ ...(await chosen(events)), ...events }),
    showCheckout,
  );
}

export function syncCommand(options: CommandOptions<SyncOptions>): Promise<number> {
  return present(
    options,
    async (events) => (await import('../operations/sync')).sync({ ...options, ...events }),
    showSync(options.check),
  );
}

export function statusCommand(options: CommandOptions): Promise<number> {
  return present(
    options,
    async (events) => (await import('../operations/status')).status({ ...options, ...events }),
    showStatus,
  );
}

export function affectedCommand(options: CommandOptions<AffectedRange>): Promise<number> {
  return present(
    options,
    async (events) => (await import('../operations/affected')).affected({ ...options, ...events }),
    showAffected,
  );
}

export function listProfilesCommand(options: CommandOptions<{ project?: string; ref?: string }>): Promise<number> {
  return present(
    options,
    async (events) => (await import('../operations/profiles')).listProfiles({ ...options, ...events }),
    showProfiles,
  );
}

export function initProfileCommand(options: CommandOptions<InitProfileOptions>): Promise<number> {
  return present(
    options,
    async (events) => (await import('../operations/profiles')).initProfile({ ...options, ...events }),
    showWritten,
  );
}

export function validateCommand(options: CommandOptions<{ ref?: string }>): Promise<number> {
  return present(
    options,
    async (events) => (await import('../operations/profiles')).validate({ ...options, ...events }),
    showValidation,
  );
}
