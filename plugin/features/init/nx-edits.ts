// The edits that set an Nx workspace up, as texts, so that the generator and the command line make the same ones.
import type { JSONPath } from 'jsonc-parser';
import { parseObject } from '../../core/profiles/json';
import { withJsonValue } from '../../core/profiles/json-edit';
import { asList, asObject, textsIn, type Json } from '../../core/support/values';
import { GRAPH_FILE, mergeRuleEdit } from '../../tools/nx/graph-file';
import { hasOurPlugin, localBaseOf, SYNC_GENERATOR } from '../../tools/nx/nx-json';
import {
  DEFAULT_PROJECT_NAME,
  PLUGIN_PROJECT_FILE,
  pluginProjectName,
  takesPluginProject,
} from '../../tools/nx/plugin-project';

type Read = (file: string) => string | undefined;

/** Edits each key of nx.json in the file that has it, since a new key would hide the inherited one. */
class NxJsonEdits {
  public readonly texts = new Map<string, string>();
  private readonly base: string | undefined;

  public constructor(
    read: Read,
    private readonly inherited: Json,
  ) {
    this.texts.set('nx.json', read('nx.json') ?? '{}');
    const base = localBaseOf(this.parsed('nx.json'));
    const text = base === undefined ? undefined : read(base);
    if (base !== undefined && text !== undefined) this.texts.set((this.base = base), text);
  }

  public parsed(file: string): Json {
    return parseObject(file, Buffer.from(this.texts.get(file) ?? '{}'));
  }

  public get merged(): Json {
    return { ...this.inherited, ...(this.base === undefined ? {} : this.parsed(this.base)), ...this.parsed('nx.json') };
  }

  public set(location: readonly [string, ...JSONPath], value: unknown): void {
    const [key] = location;
    const isInherited = !(key in this.parsed('nx.json')) && key in this.inherited;
    const file = (isInherited && this.base) || 'nx.json';
    let text = this.texts.get(file) ?? '{}';
    // A package's file is not ours to edit, so its value is taken over.
    if (isInherited && file === 'nx.json') text = withJsonValue(text, [key], this.inherited[key]);
    this.texts.set(file, withJsonValue(text, [...location], value));
  }
}

/** The path to a value in nx.json. */
type Location = [string, ...string[]];

/** The lists of projects in `release` that would take our project, which has nothing to release. */
export function releaseListsToAmend(nxJson: Json, name: string): { location: Location; patterns: string[] }[] {
  const release = asObject(nxJson.release);
  const ofGroups = Object.entries(asObject(release.groups)).map(([group, settings]) => ({
    location: ['release', 'groups', group, 'projects'] satisfies Location,
    patterns: textsIn(asObject(settings).projects),
  }));
  const own = { location: ['release', 'projects'] satisfies Location, patterns: textsIn(release.projects) };
  return [own, ...ofGroups].filter(({ patterns }) => takesPluginProject(patterns, name));
}

/** The name for our project in a workspace with these. Two projects of one name would break the graph. */
export const freeProjectName = (projects: readonly string[]): string =>
  projects.includes(DEFAULT_PROJECT_NAME) ? 'monosparse' : DEFAULT_PROJECT_NAME;

function nxJsonEdits(read: Read, inherited: Json, projectName: string): Map<string, string> {
  const edits = new NxJsonEdits(read, inherited);
  const entry =
    projectName === DEFAULT_PROJECT_NAME ? 'monosparse' : { plugin: 'monosparse', options: { projectName } };
  if (!hasOurPlugin(edits.merged)) edits.set(['plugins', -1], entry);
  if (!asList(asObject(edits.merged.sync).globalGenerators).includes(SYNC_GENERATOR)) {
    edits.set(['sync', 'globalGenerators', -1], SYNC_GENERATOR);
  }
  const name = pluginProjectName(edits.merged);
  for (const { location, patterns } of releaseListsToAmend(edits.merged, name)) {
    edits.set(location, [...patterns, `!${name}`]);
  }
  return edits.texts;
}

/** The files to write, by their paths in the workspace. `read` gives a file's text as it is now. */
export function nxSetUpEdits(read: Read, inherited: Json, projectName: string): Map<string, string> {
  const edits = nxJsonEdits(read, inherited, projectName).set(PLUGIN_PROJECT_FILE, '');
  for (const [file, text] of mergeRuleEdit(read)) edits.set(file, text);
  // Prettier would fold the lists, and the file would no longer merge line by line.
  const ignored = read('.prettierignore');
  if (ignored !== undefined && !ignored.includes(GRAPH_FILE)) {
    edits.set('.prettierignore', `${ignored.replace(/\n?$/, '\n')}/${GRAPH_FILE}\n`);
  }
  return new Map([...edits].filter(([file, text]) => text !== read(file)));
}
