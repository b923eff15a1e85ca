import { executorFor } from '../../plugin/nx/executor';
import { affectedCommand } from '../../plugin/output/commands';

export default executorFor(affectedCommand);
