import { executorFor } from '../../plugin/entry/nx-plugin/executor';
import { backfillCommand } from '../../plugin/entry/commands';

export default executorFor(backfillCommand);
