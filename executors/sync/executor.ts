import { executorFor } from '../../plugin/entry/nx-plugin/executor';
import { syncCommand } from '../../plugin/entry/commands';

export default executorFor(syncCommand);
