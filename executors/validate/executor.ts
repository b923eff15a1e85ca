import { executorFor } from '../../plugin/nx/executor';
import { validateCommand } from '../../plugin/output/commands';

export default executorFor(validateCommand);
