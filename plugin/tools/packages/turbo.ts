// What turbo.json adds to the manifests: tasks that wait across packages, and files that tasks hash. Pure.
import { globFrom, type Glob } from '../../core/model/globs';
import { isWithin } from '../../core/support/paths';
import { sortedUnique } from '../../core/support/text';
import { asObject, textsIn, type Json } from '../../core/support/values';

export const TURBO_FILES = ['turbo.json', 'turbo.jsonc'];
/** Turborepo's name for the root's package. */
export const TURBO_ROOT = '//';

export interface TurboPackage {
  name: string;
  folder: string;
  scripts: readonly string[];
  /** Its own turbo.json. */
  config: Json;
  /** Those of the packages that it extends. */
  bases?: readonly Json[];
}

export interface TurboFacts {
  /** Names of packages. */
  awaits: string[];
  inputs: Glob[];
}

function tasksOf(config: Json): Json {
  return asObject(config.tasks ?? config.pipeline);
}

function globsOf(inputs: unknown, folder: string, root: string): Glob[] {
  return textsIn(inputs).flatMap((text) => {
    const fromRoot = /^\$TURBO_ROOT\$\/(.*)/.exec(text)?.[1];
    if (fromRoot !== undefined) return globFrom(root, fromRoot) ?? [];
    return /^[!$]/.test(text) ? [] : (globFrom(folder, text) ?? []);
  });
}

export function globalInputs(config: Json, root: string): Glob[] {
  return globsOf([config.globalDependencies, config.globalDotEnv, asObject(config.global).inputs], root, root);
}

/** What any task waits for in other packages: `^task` in its dependencies, or `package#task`. */
export function awaitedTasks(configs: Iterable<Json>): string[] {
  const definitions = [...configs].flatMap((config) => Object.values(tasksOf(config)).map(asObject));
  const needs = textsIn(definitions.map((definition) => [definition.dependsOn, definition.with]));
  return sortedUnique(needs.filter((need) => /^\^|#/.test(need)));
}

export function turboFacts(
  { name, folder, scripts, config, bases = [] }: TurboPackage,
  shared: Json,
  root: string,
  awaited: readonly string[],
): TurboFacts {
  const [own, common] = [[config, ...bases].map(tasksOf), tasksOf(shared)];
  const facts: TurboFacts = { awaits: [], inputs: [] };
  const prefix = `${name}#`;
  const named = [...Object.keys(common), ...awaited.map((need) => need.replace(/^\^/, () => prefix))].flatMap((key) =>
    key.startsWith(prefix) ? key.slice(prefix.length) : [],
  );
  // A task with no script does nothing, but what it waits for still runs.
  const tasks = new Set([...scripts, ...named, ...own.flatMap(Object.keys)]);
  for (const task of tasks) {
    const isOfRoot = task.startsWith(`${TURBO_ROOT}#`);
    const definitions = [...own.map((one) => one[task]), common[prefix + task] ?? common[task]].map(asObject);
    facts.inputs.push(
      ...definitions
        .flatMap(({ inputs }) => globsOf(inputs, isOfRoot ? root : folder, root))
        .filter(({ base }) => !isWithin(folder, base)),
    );
    for (const need of textsIn(definitions.map((definition) => [definition.dependsOn, definition.with]))) {
      const [, owner] = /^(.+)#/.exec(need) ?? [];
      if (owner === TURBO_ROOT) tasks.add(need);
      else if (owner !== undefined) facts.awaits.push(owner);
      else if (!/^[$^]/.test(need)) tasks.add(isOfRoot ? `${TURBO_ROOT}#${need}` : need);
    }
  }
  return { ...facts, awaits: sortedUnique(facts.awaits).filter((other) => other !== name) };
}
