import { executorFor } from '../../plugin/nx/executor';
import { listProfilesCommand } from '../../plugin/output/commands';

// `nx run` keeps --project for itself.
export default executorFor<{ project?: string; forProject?: string }>((options) =>
  listProfilesCommand({ ...options, project: options.forProject ?? options.project }),
);
