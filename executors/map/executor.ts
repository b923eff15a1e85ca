import type { MapOptions } from '../../plugin/features/map/map';
import { executorFor } from '../../plugin/entry/nx-plugin/executor';
import { fromNxFlags, type NxSelectionFlags } from '../../plugin/entry/nx-plugin/selection-flags';
import { mapCommand } from '../../plugin/entry/commands';

export default executorFor<Omit<MapOptions, 'profile'> & NxSelectionFlags>((options) =>
  mapCommand(fromNxFlags(options)),
);
