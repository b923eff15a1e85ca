// Rush's project graph, from its manifests alone.
import satisfies from 'semver/functions/satisfies';
import type { Project } from '../../core/model/graph';
import type { Data } from '../../core/needs/config-data';
import { jsonData } from '../../core/needs/parse';
import type { Revision } from '../../core/revision/revision';
import { badInput } from '../../core/support/errors';
import { childOf, closestIn, resolveInside } from '../../core/support/paths';
import { asList, asObject, asText, textsIn, type Json } from '../../core/support/values';

export interface RushProject extends Project {
  /** Undefined inside a submodule. */
  manifest: Data | undefined;
}

const EDGE_FIELDS = ['dependencies', 'devDependencies', 'optionalDependencies'];

/** The local project that one dependency entry links to, by Rush's rules. */
function linkedProject(key: string, spec: string, versions: ReadonlyMap<string, string>): string | undefined {
  const workspace = /^workspace:(?:([^._/][^@]*)@)?/.exec(spec);
  const name = workspace?.[1] ?? key;
  const version = versions.get(name);
  if (version === undefined) return undefined;
  // To semver an empty range matches everything; to Rush it is the tag "latest".
  return workspace || (spec.trim() !== '' && satisfies(version, spec)) ? name : undefined;
}

function dependenciesOf(entry: Json, manifest: Json, versions: ReadonlyMap<string, string>): string[] {
  const decoupled = new Set(textsIn([entry.decoupledLocalDependencies, entry.cyclicDependencyProjects]));
  const linked = EDGE_FIELDS.flatMap((field) => Object.entries(asObject(manifest[field])))
    .filter(([key]) => !decoupled.has(key))
    .flatMap(([key, spec]) => linkedProject(key, String(spec), versions) ?? []);
  return [...new Set(linked)];
}

export async function readRushProjects(revision: Revision, root: string, rushJson: Json): Promise<RushProject[]> {
  const file = childOf(root, 'rush.json');
  const entries = asList(rushJson.projects).map((value, index) => {
    const entry = asObject(value);
    const name = asText(entry.packageName);
    const folder =
      asText(entry.projectFolder) && resolveInside(root, String(entry.projectFolder).replaceAll('\\', '/'));
    if (name && folder !== undefined) return { entry, name, folder, manifestFile: childOf(folder, 'package.json') };
    throw badInput(
      `${file}: project ${index + 1} needs a packageName, and a projectFolder inside the repository.`,
      'Correct that entry.',
    );
  });
  const contents = await revision.readManifests(entries.map(({ manifestFile }) => manifestFile));
  const inSubmodule = (folder: string): boolean =>
    closestIn({ has: (path) => revision.tree.isSubmodule(path) }, folder) !== undefined;
  const read = entries.map((project) => {
    const bytes = contents.get(project.manifestFile);
    if (bytes || inSubmodule(project.folder)) {
      const data = bytes && jsonData(project.manifestFile, bytes);
      return { ...project, data, manifest: asObject(data?.value) };
    }
    throw badInput(
      `${file} lists ${project.name}, but ${project.manifestFile} does not exist.`,
      'Restore that file, or remove the entry.',
    );
  });
  const versions = new Map(read.map(({ name, manifest }) => [name, asText(manifest.version) ?? '']));
  return read.map(({ entry, name, folder, manifest, data }) => ({
    name,
    root: folder,
    tags: textsIn(entry.tags),
    dependencies: dependenciesOf(entry, manifest, versions),
    versionPolicy: asText(entry.versionPolicyName),
    subspace: asText(entry.subspaceName) ?? 'default',
    manifest: data,
  }));
}
