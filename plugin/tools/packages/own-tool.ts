import { programIn } from '../../core/support/programs';
import type { Workspace } from '../../core/workspace/tool';
import { lacksPackages } from '../managers/installed';

/** A task runner that comes with the root's packages. `typed` are the user's words for it, as in `npx turbo`. */
export function ownTool(
  workspace: Workspace,
  typed: readonly string[],
  name: string,
): { start(this: void): string[]; lacksTool: boolean } {
  const own = (): string | undefined => programIn([workspace.pathTo('node_modules', '.bin')], name);
  return {
    start: () => (typed.length === 1 && typed[0] === name ? [own() ?? name] : [...typed]),
    lacksTool: own() === undefined && lacksPackages(workspace, [workspace.workspaceRoot]),
  };
}
