import * as fs from 'node:fs';
import * as path from 'node:path';
import { withoutTools } from '../../core/git/session';
import type { WorkspaceKind } from '../../core/model/graph';
import { settingsFile } from '../../core/profiles/settings';
import { badInput } from '../../core/support/errors';
import { packageVersion } from '../../core/support/install-location';
import { childOf } from '../../core/support/paths';
import { openWorkspace } from '../../core/workspace/open-workspace';
import { exclusively, type CommonOptions, type Outcome } from '../../core/worktree/enter';
import { SetUpEdits, type PackageSpec } from './edits';
import { setUpGuard } from './guard-loader';
import { setUpNx } from './nx';
import { setUpRush } from './rush';

export interface InitOptions extends CommonOptions {
  /** A version, tarball or git URL of this package. The default is the running version. */
  package?: string;
}

export interface InitResult extends Outcome {
  kind: WorkspaceKind;
  /** The files to commit, relative to the repository. Empty when all was set up already. */
  files: string[];
}

function packageSpec(options: InitOptions): PackageSpec {
  const spec = options.package?.replace(/^monosparse@/, '') ?? packageVersion();
  const isExplicit = options.package !== undefined;
  if (!/\.(tgz|tar\.gz)$/.test(spec) || /^(https?|git\S*):/.test(spec)) return { spec, isExplicit };
  const tarball = path.resolve(options.cwd ?? '.', spec.replace(/^file:/, ''));
  if (!fs.existsSync(tarball)) {
    throw badInput(`The tarball ${tarball} does not exist.`, 'Check the path. "npm pack" makes one.');
  }
  return { spec, tarball, isExplicit };
}

/** Sets a repository up for its tool. Safe to repeat; a failure puts the files back. */
export function init(options: InitOptions = {}): Promise<InitResult> {
  return exclusively(options, 'init', async (session) => {
    const source = packageSpec(options);
    const workspace = await openWorkspace(withoutTools(session));
    const { tool, workspaceRoot: root } = workspace;
    const edits = new SetUpEdits(workspace);
    try {
      await setUpGuard(workspace, edits);
      if (tool.kind === 'nx') await setUpNx(workspace, edits, source);
      else if (tool.kind === 'rush') await setUpRush(workspace, edits, source);
      else edits.writeIfAbsent(settingsFile(''), '{\n  "skeletonFolders": []\n}\n');
    } catch (error) {
      edits.undo();
      throw error;
    }
    const files = edits.changed.map((file) => childOf(root, file)).sort();
    return { kind: tool.kind, files, warnings: workspace.warnings };
  });
}
