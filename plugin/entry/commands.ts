// The commands that all three front doors offer, each as an operation and its presentation.
import type { CheckoutResult } from '../core/change/summary';
import type { CheckoutOptions } from '../features/checkout/checkout';
import type * as Profiles from '../features/query/profiles';
import type { CommonOptions, Outcome } from '../core/worktree/enter';
import { showCheckout, showInstall, showSync } from '../core/output/change-text';
import { showExport } from '../features/export/text';
import { present, type OutputOptions, type Presentation } from '../core/output/present';
import { showAffected, showMap, showProfiles, showValidation } from '../features/query/text';
import { showBackfill, showWritten } from '../features/upkeep/text';
import { showStatus } from '../features/query/status-text';

export type CommandOptions<T = unknown> = CommonOptions & OutputOptions & T;

/** Gives the exit code. */
export type Presented<T> = (options: CommandOptions<T>) => Promise<number>;

/** `load` imports the operation only when it runs, to keep start-up short. */
export function presented<T extends CommonOptions, R extends Outcome>(
  load: () => Promise<((options: T) => Promise<R>) | ((options?: T) => Promise<R>)>,
  show: Presentation<R> | ((options: T) => Presentation<R>),
): Presented<T> {
  return (options) =>
    present(
      options,
      async (events) => (await load())({ ...options, ...events }),
      typeof show === 'function' ? show(options) : show,
    );
}

async function checkOutOrPick(options: CheckoutOptions & { interactive?: boolean }): Promise<CheckoutResult> {
  const chosen = options.interactive
    ? await (await import('../features/checkout/picker')).pickSelection(options)
    : options;
  return (await import('../features/checkout/checkout')).checkout({ ...chosen, onEvent: options.onEvent });
}

const profiles = (): Promise<typeof Profiles> => import('../features/query/profiles');

export const checkoutCommand = presented(() => Promise.resolve(checkOutOrPick), showCheckout);
export const syncCommand = presented(async () => (await import('../features/checkout/sync')).sync, showSync);
export const statusCommand = presented(async () => (await import('../features/query/status')).status, showStatus);
export const affectedCommand = presented(
  async () => (await import('../features/query/affected')).affected,
  showAffected,
);
export const backfillCommand = presented(
  async () => (await import('../features/checkout/backfill')).backfill,
  showBackfill,
);
export const exportCommand = presented(
  async () => (await import('../features/export/export')).exportSelection,
  showExport,
);
export const mapCommand = presented(async () => (await import('../features/map/map')).map, showMap);
export const installCommand = presented(async () => (await import('../features/install/install')).install, showInstall);
export const listProfilesCommand = presented(async () => (await profiles()).listProfiles, showProfiles);
export const initProfileCommand = presented(async () => (await profiles()).initProfile, showWritten);
export const validateCommand = presented(async () => (await profiles()).validate, showValidation);
