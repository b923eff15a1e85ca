import type { CheckoutOptions } from '../../plugin/commands/checkout';
import { executorFor } from '../../plugin/nx/executor';
import { fromNxFlags, type NxSelectionFlags } from '../../plugin/nx/selection-flags';
import { checkoutCommand } from '../../plugin/output/commands';

export default executorFor<Omit<CheckoutOptions, 'profile'> & NxSelectionFlags>((options) =>
  checkoutCommand(fromNxFlags(options)),
);
