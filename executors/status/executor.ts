import { executorFor } from '../../plugin/entry/nx-plugin/executor';
import { statusCommand } from '../../plugin/entry/commands';

export default executorFor(statusCommand);
