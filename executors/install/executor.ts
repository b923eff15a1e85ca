import { executorFor } from '../../plugin/nx/executor';
import { installCommand } from '../../plugin/output/commands';

export default executorFor(installCommand);
