import { executorFor } from '../../plugin/nx/executor';
import { backfillCommand } from '../../plugin/output/commands';

export default executorFor(backfillCommand);
