import * as path from 'node:path';
import type { WorkspaceKind } from '../../core/model/graph';

/** What it takes to run a tool afresh in a scratch tree. */
interface FreshRun {
  /** What an install leaves beside a package.json or in the workspace, other than node_modules. */
  installed: readonly string[];
  /** The tool's own notes and logs, which are no result. */
  records: RegExp;
  /** The variables that turn its caches off. `temp` is an empty folder. */
  uncached(temp: string): NodeJS.ProcessEnv;
}

export const FRESH_RUNS: Partial<Record<WorkspaceKind, FreshRun>> = {
  nx: {
    installed: ['.nx/installation'],
    records: /(^|\/)\.(nx|angular)$/,
    uncached: (temp) => ({
      NX_SKIP_NX_CACHE: 'true',
      NX_SKIP_REMOTE_CACHE: 'true',
      NX_NO_CLOUD: 'true',
      NX_DAEMON: 'false',
      NX_WORKSPACE_ROOT_PATH: undefined,
      NX_WORKSPACE_DATA_DIRECTORY: path.join(temp, 'nx'),
      NX_CACHE_DIRECTORY: path.join(temp, 'nx', 'cache'),
    }),
  },
  rush: {
    installed: ['common/temp', '.rush/temp/shrinkwrap-deps.json'],
    records: /(^|\/)(\.rush|rush-logs|common\/temp)$/,
    uncached: () => ({ RUSH_BUILD_CACHE_ENABLED: '0', RUSH_TEMP_FOLDER: undefined }),
  },
  packages: {
    installed: [],
    records: /(^|\/)\.turbo$/,
    uncached: (temp) => ({
      TURBO_DAEMON: 'false',
      TURBO_CACHE_DIR: path.join(temp, 'turbo'),
      NX_SKIP_NX_CACHE: 'true',
    }),
  },
};
