import { executorFor } from '../../plugin/entry/nx-plugin/executor';
import { affectedCommand } from '../../plugin/entry/commands';

export default executorFor(affectedCommand);
