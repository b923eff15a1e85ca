// Which of a project's files its build hands to TypeScript, which fails at an import that is not there.
import { globFrom, pathsMatching } from '../model/globs';
import { TYPED_FILE } from '../model/questions';
import { MonosparseError } from '../support/errors';
import { baseName, childOf, isWithin } from '../support/paths';
import type { FileList, Tsconfig, Tsconfigs } from './tsconfigs';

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

const isForBuilding = (tsconfig: string): boolean => FOR_BUILDING.test(baseName(tsconfig));

/** Those of `files` that a build of the project at `root` may compile. Its tsconfigs are told apart by their names. */
export async function compiledAmong(tsconfigs: Tsconfigs, root: string, files: readonly string[]): Promise<string[]> {
  const typed = files.filter((file) => TYPED_FILE.test(file));
  const all = typed.length > 0 ? tsconfigs.filesIn(root) : [];
  const used = all.filter(all.some(isForBuilding) ? isForBuilding : (file) => !FOR_CHECKING.test(baseName(file)));
  return (await tsconfigs.settingsOf(used)).flatMap((one) => compiledBy(one, root, typed));
}

/** Whether the project has a tsconfig for its build, and every such tsconfig leaves all these files out. */
export async function areLeftOutOfBuild(tsconfigs: Tsconfigs, root: string, files: string[]): Promise<boolean> {
  const settings = await tsconfigs.settingsOf(tsconfigs.filesIn(root).filter(isForBuilding));
  return settings.length > 0 && settings.every((one) => compiledBy(one, root, files).length === 0);
}
