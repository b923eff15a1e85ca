// The edits that set an Nx workspace up, as texts, so that the generator and the command line make the same ones.
import { parseObject } from '../../profiles/json';
import { withJsonValue } from '../../profiles/json-edit';
import { asList, asObject, asText } from '../../support/values';
import { GRAPH_FILE } from './graph-file';

export const DEFAULT_PROJECT_NAME = 'sparse';
/** The root of the project that our plugin adds. No such folder exists. */
export const PLUGIN_PROJECT_ROOT = '.nx/sparse';
const SYNC_GENERATOR = 'monosparse:graph';

function nxJsonWithPlugin(text: string, projects: readonly string[]): string {
  const { plugins, sync } = parseObject('nx.json', Buffer.from(text));
  const isRegistered = asList(plugins).some((plugin) => (asText(plugin) ?? asObject(plugin).plugin) === 'monosparse');
  // Two projects of one name would break the graph.
  const entry = projects.includes(DEFAULT_PROJECT_NAME)
    ? { plugin: 'monosparse', options: { projectName: 'monosparse' } }
    : 'monosparse';
  const registered = isRegistered ? text : withJsonValue(text, ['plugins', -1], entry);
  return asList(asObject(sync).globalGenerators).includes(SYNC_GENERATOR)
    ? registered
    : withJsonValue(registered, ['sync', 'globalGenerators', -1], SYNC_GENERATOR);
}

/** The files to write, by their paths in the workspace. `read` gives a file's text as it is now. */
export function nxSetUpEdits(
  read: (file: string) => string | undefined,
  projects: readonly string[],
): Map<string, string> {
  const edits = new Map([['nx.json', nxJsonWithPlugin(read('nx.json') ?? '{}', projects)]]);
  // Prettier would fold the lists, and the file would no longer merge line by line.
  const ignored = read('.prettierignore');
  if (ignored !== undefined && !ignored.includes(GRAPH_FILE)) {
    edits.set('.prettierignore', `${ignored.replace(/\n?$/, '\n')}/${GRAPH_FILE}\n`);
  }
  return new Map([...edits].filter(([file, text]) => text !== read(file)));
}
