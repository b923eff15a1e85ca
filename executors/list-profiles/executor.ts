import { executorFor } from '../../plugin/entry/nx-plugin/executor';
import { listProfilesCommand } from '../../plugin/entry/commands';

// `nx run` keeps --project for itself.
export default executorFor<{ project?: string; forProject?: string }>((options) =>
  listProfilesCommand({ ...options, project: options.forProject ?? options.project }),
);
