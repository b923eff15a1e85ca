import * as path from 'node:path';
import { pathInside } from '../../core/support/disk';
import { badInput } from '../../core/support/errors';
import { findProgram, programIn } from '../../core/support/programs';
import type { Workspace } from '../../core/workspace/tool';

/** As a package script would find it: among the workspace's own programs first. */
export function withOwnProgram(
  { repo, pathTo, revision }: Workspace,
  [program = '', ...args]: readonly string[],
): string[] {
  const isName = path.basename(program) === program;
  const file = path.resolve(repo.root, repo.prefix, program);
  // A tracked script may be absent for now.
  const isTracked = !isName && revision.tree.isFile(pathInside(repo.root, file) ?? '');
  const own = isName ? programIn([pathTo('node_modules', '.bin')], program) : undefined;
  const found = isTracked ? file : (own ?? findProgram(isName ? program : file));
  if (found === undefined) {
    throw badInput(`There is no program "${program}".`, 'Check the name, and that the packages are installed.');
  }
  return [found, ...args];
}
