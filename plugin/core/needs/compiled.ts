// Which of a project's files its build hands to TypeScript, which fails at an import that is not there.
import { globFrom, pathsMatching } from '../model/globs';
import { TYPED_FILE } from '../model/questions';
import type { Revision } from '../revision/revision';
import { MonosparseError } from '../support/errors';
import { baseName, childOf, isWithin } from '../support/paths';
import { isTsconfig, type FileList, type Tsconfig, type Tsconfigs } from './tsconfigs';

const OWN_FOLDER = '${configDir}';
const FOR_BUILDING = /[.-](build|lib)[.-]/;
const FOR_CHECKING = /[.-](tests?|spec|e2e|(es)?lint|(type)?check)[.-]/;

/** A list that is inherited from outside the project is one for the whole repository, which no project's build compiles. */
function listedIn(list: FileList | undefined, root: string, files: readonly string[]): string[] {
  return (list?.patterns ?? []).flatMap((pattern) => {
    const start = pattern.startsWith(OWN_FOLDER) ? root : (list?.folder ?? root);
    const glob = isWithin(root, start) ? globFrom(start, pattern.replace(OWN_FOLDER, '.')) : undefined;
    if (!glob) return [];
    // A pattern that matches a folder takes all that is in it.
    const beneath = { ...glob, pattern: childOf(glob.pattern, '**') };
    return [glob, beneath].flatMap((one) => pathsMatching(one, files));
  });
}

function compiledBy({ files: named, include, exclude }: Tsconfig, root: string, files: readonly string[]): string[] {
  try {
    const excluded = new Set(listedIn(exclude, root, files));
    const included = (named ?? include) ? listedIn(include, root, files) : files;
    return [...listedIn(named, root, files), ...included.filter((file) => !excluded.has(file))];
  } catch (error) {
    // A pattern that is too complex to match may take any file.
    if (error instanceof MonosparseError) return [...files];
    throw error;
  }
}

/** Those of `files` that a build of the project at `root` may compile. Its tsconfigs are told apart by their names. */
export async function compiledAmong(
  revision: Revision,
  tsconfigs: Tsconfigs,
  root: string,
  files: readonly string[],
): Promise<string[]> {
  const typed = files.filter((file) => TYPED_FILE.test(file));
  const all = typed.length > 0 ? revision.filesIn(root).filter(isTsconfig) : [];
  const building = all.filter((file) => FOR_BUILDING.test(baseName(file)));
  const used = building.length > 0 ? building : all.filter((file) => !FOR_CHECKING.test(baseName(file)));
  const settings = await Promise.all(used.map((file) => tsconfigs.at(file)));
  return settings.flatMap((one) => compiledBy(one, root, typed));
}

/** Whether the project has a tsconfig for its build, and that leaves all these files out. */
export async function areLeftOutOfBuild(
  revision: Revision,
  tsconfigs: Tsconfigs,
  root: string,
  files: readonly string[],
): Promise<boolean> {
  const building = revision.filesIn(root).filter((file) => isTsconfig(file) && FOR_BUILDING.test(baseName(file)));
  const settings = await Promise.all(building.map((file) => tsconfigs.at(file)));
  return settings.length > 0 && settings.every((one) => compiledBy(one, root, files).length === 0);
}
