// The paths in JSON and YAML, by what each kind of config means with its keys. Pure.
import { LIMITS } from '../support/limits';
import { asObject } from '../support/values';
import { HERE, isChore, isPassedOver, listsProjects, namesPackages, type Mention, type Use } from './mention';
import { commandMentions, commandsIn, stringMentions } from './shell-commands';

export type Keys = readonly (string | number)[];

/** A parsed file, and the line of each of its values. */
export interface Data {
  value: unknown;
  lineOf: (keys: Keys) => number;
}

const SPEC_FIELDS = ['dependencies', 'devDependencies', 'optionalDependencies', 'resolutions', 'overrides', 'pnpm'];
const INSTALL_PATHS = [['patchedDependencies'], ['pnpm', 'patchedDependencies'], ['bin'], ['directories', 'bin']];
export const INSTALL_SCRIPTS = ['preinstall', 'install', 'postinstall', 'prepare'];
/** A tsconfig inherits these from its base, unless it sets them itself. */
const INHERITED_SETTINGS = ['include', 'files', 'typeRoots', 'rootDirs', 'paths'];
/** Of a manifest, these describe the package or list its members, and are read by no task. */
const DESCRIPTIVE =
  /^(name|version|author|license|homepage|repository|bugs|keywords|files|workspaces|packages|ng-update|.*[dD]ependencies|engines)$/;

/** These keys name projects without needing their sources. */
const READ_BY_ADAPTER: Partial<Record<string, string>> = {
  'pnpm-workspace.yaml': 'packages',
  'turbo.json': 'extends',
  'turbo.jsonc': 'extends',
};

function stringsIn(value: unknown, keys: Keys): { text: string; keys: Keys }[] {
  if (typeof value === 'string') return [{ text: value, keys }];
  if (typeof value !== 'object' || value === null || keys.length > LIMITS.nesting) return [];
  // A script or a package may be called anything.
  const isName = /^scripts$|ependencies$|verrides$|^resolutions$/.test(String(keys.at(-1)));
  return Object.entries(value).flatMap(([key, inner]) =>
    isPassedOver(key) && !isName && (typeof inner !== 'object' || Array.isArray(inner))
      ? []
      : stringsIn(inner, [...keys, Array.isArray(value) ? Number(key) : key]),
  );
}

function under({ value, lineOf }: Data, ...start: string[]): { text: string; line: () => number; keys: Keys }[] {
  const inner = start.reduce<unknown>((parent, key) => asObject(parent)[key], value);
  return stringsIn(inner, start).map(({ text, keys }) => ({ text, keys, line: () => lineOf(keys) }));
}

function usedAs(use: Use, found: readonly Pick<Mention, 'text' | 'line'>[], more?: Partial<Mention>): Mention[] {
  return found.map(({ text, line }) => ({ text, line, use, ...more }));
}

/** The path in `file:../x`, `link:x`, `portal:x` or Yarn's `patch:name@1#./x.patch`. */
function localTarget(spec: string): string | undefined {
  return /^(?:file|link|portal):(.+)/.exec(spec)?.[1] ?? /^patch:[^#]*#(?:~\/)?([^:]+)/.exec(spec)?.[1];
}

export function configMentions(data: Data, ...start: string[]): Mention[] {
  const found = under(data, ...start);
  // A map from files to their loader has a pattern for its key, so the key above that counts too.
  const keysOf = (keys: Keys): string[] => keys.filter((key) => typeof key === 'string').slice(-2);
  const names = found.filter(({ keys }) => keys.length === 0 || keysOf(keys).some(namesPackages));
  const listed = found.filter(({ keys }) => listsProjects(keysOf(keys).at(-1) ?? ''));
  const paths = found.flatMap(({ text, line, keys }): Mention[] => {
    const key = String(keys.findLast((part) => typeof part === 'string'));
    const target = localTarget(text);
    if (target !== undefined) return [{ text: target, line, use: 'package' }];
    if (/^(extends|preset|plugins?|path|yarnPath)$/.test(key) && (key !== 'path' || keys.includes('plugins'))) {
      return [{ text, line, use: 'load' }, ...stringMentions(text, line)];
    }
    return /^(run|command|shellCommand)$/.test(key) ? commandMentions(text, line) : stringMentions(text, line);
  });
  return [...paths, ...usedAs('name', names), ...usedAs('listing', listed)];
}

/** `lint` for `prelint` and for `lint:*`. */
const stemOfScript = (name: string): string => name.replace(/^(pre|post)|[:*].*/g, '');

/** A housekeeping script that another kind of script calls does not count as housekeeping. */
function packageScriptMentions(data: Data): Mention[] {
  const scripts = under(data, 'scripts').map((script) => ({ ...script, name: String(script.keys[1]) }));
  const work = new Set(scripts.filter(({ name }) => !isChore(name)));
  for (const { text } of work) {
    const words = new Set(text.split(/[\s"'&;|()]+/).map((word) => stemOfScript(word.replace(/^\w*npm:/, ''))));
    scripts.filter(({ name }) => isChore(name) && words.has(stemOfScript(name))).forEach((called) => work.add(called));
  }
  return scripts.flatMap((script) => {
    const { text, line } = script;
    const programs = commandsIn(text).map(([program = '']) => ({ text: program, line }));
    const mentions = [...commandMentions(text, line), ...usedAs('program', programs)];
    return mentions.map((mention) => ({ ...mention, isOfChore: !work.has(script) }));
  });
}

/** What the package manager touches, even for a package that is not selected. */
export function installMentions(data: Data): Mention[] {
  const specs = SPEC_FIELDS.flatMap((field) => under(data, field)).flatMap(({ text, line }) => {
    const target = localTarget(text);
    return target === undefined ? [] : { text: target, line };
  });
  const paths = INSTALL_PATHS.flatMap((keys) => under(data, ...keys));
  const scripts = INSTALL_SCRIPTS.flatMap((name) => under(data, 'scripts', name));
  const commands = scripts.flatMap(({ text, line }) => commandMentions(text, line));
  return [...usedAs('package', specs), ...usedAs('path', paths), ...commands];
}

/** Nx's targets. Their paths start at the workspace, or at the folder that a command runs in. */
export function targetMentions(data: Data, ...start: string[]): Mention[] {
  const found = under(data, ...start).filter(({ keys }) =>
    ['options', 'configurations', 'command'].includes(String(keys[start.length + 1])),
  );
  const textAt = new Map(found.map(({ keys, text }) => [keys.join('\0'), text]));
  return found.flatMap(({ text, line, keys }): Mention[] => {
    const sibling = (name: string): string | undefined => textAt.get([...keys.slice(0, -1), name].join('\0'));
    const key = keys.at(-1);
    const cwd = textAt.get([...keys.slice(0, start.length + 1), 'options', 'cwd'].join('\0'));
    if (keys.some((part) => part === 'command' || part === 'commands' || part === 'args')) {
      return commandMentions(text, line, cwd);
    }
    // An asset is a glob beneath a folder.
    if (key === 'cwd' || key === 'script' || (key === 'glob' && sibling('input') !== undefined)) return [];
    const glob = key === 'input' && sibling('glob');
    return [{ text: glob ? `${text}/${glob}` : text, line, use: 'path', from: '' }];
  });
}

function manifestMentions(data: Data): Mention[] {
  return Object.keys(asObject(data.value)).flatMap((key) => {
    if (key === 'scripts') return packageScriptMentions(data);
    if (key === 'nx') return targetMentions(data, key, 'targets');
    return DESCRIPTIVE.test(key) ? [] : configMentions(data, key);
  });
}

function tsconfigMentions(data: Data, isShared: boolean): Mention[] {
  const options = ['typeRoots', 'rootDirs', ...(isShared ? [] : ['paths'])].map((key) => ['compilerOptions', key]);
  const paths = [['include'], ['files'], ...options]
    .flatMap((keys) => usedAs('path', under(data, ...keys), { setting: keys.at(-1) }))
    .map((mention) => ({ ...mention, text: mention.text.startsWith('${') ? mention.text : `${HERE}/${mention.text}` }));
  const references = under(data, 'references').map(({ text, line }) => ({
    text: text.endsWith('.json') ? `./${text}` : `./${text}/tsconfig.json`,
    line,
  }));
  const own = { ...asObject(asObject(data.value).compilerOptions), ...asObject(data.value) };
  const replaces = ['references', ...INHERITED_SETTINGS.filter((key) => key in own)];
  const types = under(data, 'compilerOptions', 'types');
  const typePackages = types.flatMap(({ text, line }) =>
    [text, `@types/${text}`].map((name) => ({ text: name, line })),
  );
  return [
    ...usedAs('load', under(data, 'extends'), { replaces }),
    ...usedAs(isShared ? 'listing' : 'load', references, { setting: 'references' }),
    ...paths,
    ...usedAs('text', types),
    ...usedAs('name', typePackages),
  ];
}

/** `isShared` is for a file of the workspace's own, whose lists of projects ask for none of them. */
export function dataMentions(name: string, data: Data, isShared: boolean): Mention[] {
  if (name === 'package.json') return [...installMentions(data), ...manifestMentions(data)];
  if (name === 'project.json') return targetMentions(data, 'targets');
  if (/^[jt]sconfig.*\.json$/.test(name)) return tsconfigMentions(data, isShared);
  if (name === 'rush.json') return configMentions(data, 'eventHooks');
  // The tasks of nx.json are those of the projects that have them.
  const isSkipped = (key: string): boolean =>
    READ_BY_ADAPTER[name] === key || (isShared && /^(targetDefaults|namedInputs|generators|release)$/.test(key));
  if (Array.isArray(data.value) || typeof data.value === 'string') return configMentions(data);
  return Object.keys(asObject(data.value)).flatMap((key) =>
    isSkipped(key) || isPassedOver(key) ? [] : configMentions(data, key),
  );
}
