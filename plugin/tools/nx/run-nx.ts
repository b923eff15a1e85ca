import * as fs from 'node:fs';
import * as path from 'node:path';
import { privatePath, type Repository } from '../../core/git/repository';
import { CLEAN_GIT_ENV } from '../../core/git/run';
import { resolveModule } from '../../core/needs/resolve';
import { settingsFile } from '../../core/profiles/settings';
import { pathInside, readText, remove } from '../../core/support/disk';
import { failure, type MonosparseError } from '../../core/support/errors';
import { scriptPath } from '../../core/support/install-location';
import { parentOf, relativeTo, resolveInside } from '../../core/support/paths';
import { UNGUARDED } from '../../core/support/variables';
import type { Workspace } from '../../core/workspace/tool';
import { runTool } from '../common/run-tool';
import { checkNxVersion, type NxFacts } from './installed';

/** The variables for an Nx that computes its own graph, and leaves no daemon behind. */
export function ownNxProcess(folder: string): NodeJS.ProcessEnv {
  return {
    ...CLEAN_GIT_ENV,
    ...UNGUARDED,
    NX_DAEMON: 'false',
    NX_WORKSPACE_ROOT_PATH: folder,
    NX_FORCE_REUSE_CACHED_GRAPH: undefined,
    FORCE_COLOR: '0',
  };
}

/** Runs the Nx of the workspace at the absolute path `folder`. Gives what Nx said if the graph is broken. */
export async function runNx(repo: Repository, folder: string, env: NodeJS.ProcessEnv = {}): Promise<NxFacts | string> {
  checkNxVersion(folder);
  repo.git.step('Computing the Nx graph');
  const output = privatePath(repo, `nx-output-${process.pid}`);
  fs.mkdirSync(path.dirname(output), { recursive: true });
  try {
    const words = [process.execPath, scriptPath('tools/nx/print-graph'), output];
    const result = await runTool(repo, words, folder, { ...ownNxProcess(folder), ...env });
    const text = readText(output);
    return result.exitCode === 0 && text
      ? (JSON.parse(text) as NxFacts)
      : (text ?? `${result.stdout.toString()}${result.stderr}`);
  } finally {
    remove(output);
  }
}

/** A tracked file that Nx's complaint mentions and that is not on disk. */
function absentFileIn(
  complaint: string,
  { repo, revision: { tree }, workspaceRoot: root }: Workspace,
): string | undefined {
  const { layout } = repo;
  const words = complaint
    .split(/[\s'"`(),]+/)
    .map((word) => word.replace(/(:\d+)*[:.]?$/, ''))
    .filter((word) => /[/\\]/.test(word));
  const fromRoot = words.flatMap(
    (word) => (path.isAbsolute(word) ? pathInside(repo.root, word) : resolveInside(root, word)) ?? [],
  );
  const loaders = fromRoot.filter((file) => tree.isFile(file)).map(parentOf);
  const relative = loaders.flatMap((folder) => words.flatMap((word) => resolveInside(folder, word) ?? []));
  return [...relative, ...fromRoot]
    .flatMap((file) => resolveModule(tree, file) ?? [])
    .find((file) => layout && !layout.holds(file));
}

/** `sparse` is given when Nx ran in the sparse tree, where the cause may be a file that was left out. */
export function brokenGraph(complaint: string, sparse?: Workspace): MonosparseError {
  const said = complaint
    .trim()
    .split('\n')
    .filter((line) => !/^at /.test(line.trim()))
    .slice(0, 15)
    .join('\n');
  const absent = sparse && absentFileIn(complaint, sparse);
  if (!sparse || absent === undefined) {
    return failure(
      `Nx could not compute the project graph:\n${said}`,
      'Mend what Nx reports ("nx show projects --verbose" shows more), then try again.',
    );
  }
  const line = `"skeletonFolders": [${JSON.stringify(relativeTo(sparse.workspaceRoot, parentOf(absent)))}]`;
  return failure(
    `Nx could not compute the project graph, because ${absent} is not checked out:\n${said}`,
    `Add ${line} to ${settingsFile(sparse.workspaceRoot)}, then run "monosparse sync".`,
  );
}
