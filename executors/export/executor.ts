import type { ExportOptions } from '../../plugin/features/export/export';
import { executorFor } from '../../plugin/entry/nx-plugin/executor';
import { fromNxFlags, type NxSelectionFlags } from '../../plugin/entry/nx-plugin/selection-flags';
import { exportCommand } from '../../plugin/entry/commands';

export default executorFor<Omit<ExportOptions, 'profile'> & NxSelectionFlags>((options) =>
  exportCommand(fromNxFlags(options)),
);
