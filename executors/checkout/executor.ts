import type { CheckoutOptions } from '../../plugin/features/checkout/checkout';
import { executorFor } from '../../plugin/entry/nx-plugin/executor';
import { fromNxFlags, type NxSelectionFlags } from '../../plugin/entry/nx-plugin/selection-flags';
import { checkoutCommand } from '../../plugin/entry/commands';

export default executorFor<Omit<CheckoutOptions, 'profile'> & NxSelectionFlags>((options) =>
  checkoutCommand(fromNxFlags(options)),
);
