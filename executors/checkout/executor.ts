import { executorFor } from '../../plugin/nx/executor';
import { fromNxFlags } from '../../plugin/nx/selection-flags';
import type { NxSelectionFlags } from '../../plugin/nx/selection-flags';
import type { CheckoutOptions } from '../../plugin/operations/checkout';
import { checkoutCommand } from '../../plugin/output/commands';

export default executorFor<Omit<CheckoutOptions, 'profile'> & NxSelectionFlags>((options) =>
  checkoutCommand(fromNxFlags(options)),
);
