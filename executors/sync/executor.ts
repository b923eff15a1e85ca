import { executorFor } from '../../plugin/nx/executor';
import { syncCommand } from '../../plugin/output/commands';

export default executorFor(syncCommand);
