import { executorFor } from '../../plugin/nx/executor';
import { statusCommand } from '../../plugin/output/commands';

export default executorFor(statusCommand);
