// The files outside a project that its tasks declare, as globs from the workspace root.
import { posix } from 'node:path';
import type { ProjectConfiguration } from '@nx/devkit';
import { isWithin } from '../../core/support/paths';
import { asObject, asText } from '../../core/support/values';
import { projectPatterns } from './awaited';
import type { NxFacts } from './installed';

/** What Nx hashes for a target that declares nothing. */
const DEFAULT_INPUTS = ['default', '^default'];

export interface DeclaredInputs {
  /** A change here affects the project, as Nx sees it. */
  inputs: string[];
  /** A task hashes these, by default or on behalf of a dependent, but a change to them does not affect the project. */
  loads: string[];
  /** Patterns of the other projects whose files or outputs it hashes. */
  hashedProjects: string[];
}

function outsideGlobs(
  inputs: readonly unknown[],
  name: string,
  project: ProjectConfiguration,
  facts: NxFacts,
  seen = new Set<string>(),
): string[] {
  const named: Record<string, unknown[] | undefined> = { ...facts.nxJson.namedInputs, ...project.namedInputs };
  return inputs.flatMap((input) => {
    const { fileset, json, input: reference, dependencies, projects } = asObject(input);
    const text =
      asText(input) ??
      asText(fileset) ??
      asText(json) ??
      (dependencies || (projects && projects !== 'self') ? undefined : asText(reference));
    if (text === undefined || seen.has(text)) return [];
    if (Object.hasOwn(named, text)) return outsideGlobs(named[text] ?? [], name, project, facts, seen.add(text));
    if (!/^\{(workspace|project)Root\}\//.test(text)) return [];
    const glob = posix.normalize(
      text.replace('{workspaceRoot}', '.').replaceAll('{projectRoot}', project.root).replaceAll('{projectName}', name),
    );
    return text.startsWith('{projectRoot}') && (project.root === '.' || isWithin(project.root, glob)) ? [] : [glob];
  });
}

function hashedInputs(project: ProjectConfiguration): unknown[] {
  return Object.values(project.targets ?? {}).flatMap((target): unknown[] => target.inputs ?? DEFAULT_INPUTS);
}

/** The named inputs that some task takes from its dependencies. */
function inheritedNames(facts: NxFacts): string[] {
  const inputs = Object.values(facts.graph.nodes).flatMap((node) => hashedInputs(node.data));
  const names = inputs.flatMap((input) => {
    const { input: name, fileset, dependencies, projects } = asObject(input);
    return (
      (dependencies || (facts.affectsByHash ? projects && projects !== 'self' : projects === 'dependencies')
        ? asText(name ?? fileset)
        : /^\^(.+)/.exec(asText(input) ?? '')?.[1]) ?? []
    );
  });
  return [...new Set(names)];
}

/** The projects that a task waits for by name, where it hashes what they build. */
function producers(project: ProjectConfiguration, facts: NxFacts): string[] {
  const named = JSON.stringify([facts.nxJson.namedInputs, project.namedInputs]);
  const needs = Object.values(project.targets ?? {})
    .filter((target) => `${named}${JSON.stringify(target.inputs)}`.includes('dependentTasksOutputFiles'))
    .flatMap((target) => target.dependsOn ?? []);
  return projectPatterns(
    needs.map((need) => (typeof need === 'string' ? /^([^^].*):/.exec(need)?.[1] : need.projects)),
  );
}

/** The commands whose output a project's tasks may hash. They run in the workspace's folder. */
export function runtimeInputs(project: ProjectConfiguration, { nxJson }: NxFacts): string[] {
  const named = Object.values({ ...nxJson.namedInputs, ...project.namedInputs });
  return [...hashedInputs(project), ...named.flat()].flatMap((input) => asText(asObject(input).runtime) ?? []);
}

/** `matching` gives the projects that a pattern names. */
export function declaredInputs(
  facts: NxFacts,
  matching: (pattern: string) => string[],
): (name: string, project: ProjectConfiguration) => DeclaredInputs {
  const inherited = inheritedNames(facts);
  return (name, project) => {
    const declared = outsideGlobs(
      Object.values(project.targets ?? {}).flatMap((target): unknown[] => target.inputs ?? []),
      name,
      project,
      facts,
    );
    const hashed = outsideGlobs([...hashedInputs(project), ...inherited], name, project, facts);
    // `{ input, projects }` hashes the files of projects that need not be dependencies.
    const others = projectPatterns(hashedInputs(project).map((input) => asObject(input).projects));
    const ofOthers = hashedInputs(project).flatMap((input) =>
      projectPatterns([asObject(input).projects])
        .flatMap(matching)
        .flatMap((other) => {
          const { data } = facts.graph.nodes[other] ?? {};
          return data ? [`${data.root}/**`, ...outsideGlobs([asObject(input).input], other, data, facts)] : [];
        }),
    );
    const inputs = facts.affectsByHash ? hashed : declared;
    // Root files are always there.
    const loads = hashed.filter((glob) => /\/|\*\*/.test(glob) && !inputs.includes(glob));
    return {
      inputs,
      loads: [...loads, ...ofOthers.filter((glob) => /\/|\*\*/.test(glob))],
      hashedProjects: facts.affectsByHash ? [...others, ...producers(project, facts)] : [],
    };
  };
}
