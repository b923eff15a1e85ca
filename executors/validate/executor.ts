import { executorFor } from '../../plugin/entry/nx-plugin/executor';
import { validateCommand } from '../../plugin/entry/commands';

export default executorFor(validateCommand);
