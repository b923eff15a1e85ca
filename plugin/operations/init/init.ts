import * as fs from 'node:fs';
import * as path from 'node:path';
import { packageVersion } from '../../install-location';
import type { WorkspaceKind } from '../../planning/graph';
import { settingsFile } from '../../profiles/settings';
import { badInput } from '../../support/errors';
import { childOf } from '../../support/paths';
import { exclusively } from '../context/session';
import type { CommonOptions, Outcome } from '../context/session';
import { openView } from '../context/view';
import { SetUpEdits } from './edits';
import type { PackageSpec } from './edits';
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
  if (!/\.(tgz|tar\.gz)$/.test(spec) || /^(https?|git\S*):/.test(spec)) return { spec };
  const tarball = path.resolve(options.cwd ?? '.', spec.replace(/^file:/, ''));
  if (!fs.existsSync(tarball)) {
    throw badInput(`The tarball ${tarball} does not exist.`, 'Check the path. "npm pack" makes one.');
  }
  return { spec, tarball };
}

/** Sets a repository up for its tool. Safe to repeat; a failure puts the files back. */
export function init(options: InitOptions = {}): Promise<InitResult> {
  return exclusively(options, 'init', async (session) => {
    const source = packageSpec(options);
    const view = await openView(session, { mayRunTools: false });
    const { kind, root } = view.place;
    const edits = new SetUpEdits(view);
    const isExplicit = options.package !== undefined;
    try {
      if (kind === 'rush') await setUpRush(view, edits, source, isExplicit);
      else if (kind === 'nx') await setUpNx(edits, source, isExplicit, options);
      else if (edits.read(settingsFile('')) === undefined) {
        edits.write(settingsFile(''), '{\n  "skeletonFolders": []\n}\n');
      }
    } catch (error) {
      edits.takeBack();
      throw error;
    }
    return { kind, files: edits.changed.map((file) => childOf(root, file)).sort(), warnings: view.warnings };
  });
}
