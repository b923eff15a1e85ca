import { executorFor } from '../../plugin/entry/nx-plugin/executor';
import { installCommand } from '../../plugin/entry/commands';

export default executorFor(installCommand);
