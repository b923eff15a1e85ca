// The targets that plugins infer from a project's files. The graph file keeps them for the time when those files are absent.
import type { ProjectConfiguration, TargetConfiguration } from '@nx/devkit';
import { asObject, type Json } from '../../core/support/values';
import type { GraphProject } from './graph-facts';

/** A plugin may make a target for each test file. With those, the graph file would change with every new test. */
const isForOneFile = (target: string): boolean => target.includes('--');

/** What makes a task part of a run. Its options are of no use, since it never starts while its project is absent. */
function settingsOf({ dependsOn, inputs, outputs, cache, continuous, parallelism }: TargetConfiguration): string {
  const awaited = dependsOn?.filter((need) => !isForOneFile(typeof need === 'string' ? need : need.target));
  return JSON.stringify({ dependsOn: awaited, inputs, outputs, cache, continuous, parallelism });
}

/** `manifest` and `config` are the project's package.json and project.json, which every checkout has. */
export function inferredTargets(
  { targets = {} }: ProjectConfiguration,
  manifest: Json,
  config: Json,
): Pick<GraphProject, 'targets' | 'targetSettings'> {
  const executorIn = (all: unknown, name: string): unknown => {
    const { executor, command } = asObject(asObject(all)[name]);
    return executor ?? command;
  };
  // A manifest that only amends an inferred target does not bring it.
  const isDeclared = (name: string): boolean =>
    Object.hasOwn(asObject(manifest.scripts), name) ||
    [asObject(manifest.nx).targets, config.targets].some((all) => executorIn(all, name));
  const inferred = Object.entries(targets).filter(
    ([name, { executor }]) => executor && !isForOneFile(name) && name !== 'nx-release-publish' && !isDeclared(name),
  );
  const each = (valueOf: (target: TargetConfiguration) => string): Record<string, string> =>
    Object.fromEntries(inferred.map(([name, target]) => [name, valueOf(target)]));
  return {
    targets: each(({ executor = '' }) => executor),
    targetSettings: each(settingsOf),
  };
}

/** A target has no options, so that it merges with the real one where Nx finds that after all. */
export function standInTargets({ targets = {}, targetSettings = {} }: GraphProject): ProjectConfiguration['targets'] {
  return Object.fromEntries(
    Object.entries(targets).map(([name, executor]) => [
      name,
      { ...asObject(JSON.parse(targetSettings[name] ?? '{}')), executor },
    ]),
  );
}
