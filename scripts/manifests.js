// Writes what Nx and Rush read of our commands, from the table in plugin/entry/commands.ts. The build must have compiled that.
const fs = require('node:fs');
const path = require('node:path');
const { JSON_FLAG, QUIET_FLAG, VERBOSE_FLAG } = require('../dist/plugin/core/commands/shared-flags');
const { commandsOfPlugin, partsOfFlag } = require('../dist/plugin/core/commands/spec');
const { COMMANDS } = require('../dist/plugin/entry/commands');

const NX_PLUGIN = './dist/plugin/entry/nx-plugin';

const skipFormat = { type: 'boolean', description: 'Do not format the files.', 'x-priority': 'internal' };
const sentence = (help) => `${help[0].toUpperCase()}${help.slice(1)}.`;
const firstArgument = { $default: { $source: 'argv', index: 0 } };

function write(file, value) {
  const target = path.join(__dirname, '..', file);
  fs.mkdirSync(path.dirname(target), { recursive: true });
  fs.writeFileSync(target, `${JSON.stringify(value, undefined, 2)}\n`);
  return `./${file}`;
}

function nxType({ type, choices }, value) {
  if (type === 'list') return { type: 'array', items: { type: 'string' } };
  return { type: type ?? (value ? 'string' : 'boolean'), enum: choices };
}

/** Nx turns `--no-lean` into `lean: false`, whatever the type of `lean` is. */
function nxProperties(flags) {
  const properties = {};
  for (const flag of flags.filter(({ nx }) => nx !== false)) {
    const { key, long, short, value, isNegation } = partsOfFlag(flag);
    const property = { ...nxType(flag, value), description: sentence(flag.help) };
    if (isNegation) property.description = `${properties[key]?.description ?? ''} ${long}: ${flag.help}.`.trim();
    // Nx keeps the other letters for itself.
    if (short === '-b') property.alias = 'b';
    for (const name of [key, flag.nx].filter(Boolean)) properties[name] = property;
  }
  if (properties.noProfile) {
    const { description, ...list } = properties.profile;
    properties.profile = { description, oneOf: [{ type: 'boolean' }, list] };
  }
  return properties;
}

function nxSchema(kind, name, description, more) {
  const schema = {
    $schema: 'https://json-schema.org/schema',
    title: `monosparse ${name}`,
    description,
    type: 'object',
  };
  return { schema: write(`dist/${kind}/${name}.json`, { ...schema, ...more }), description };
}

function executorOf(name, { help, flags = [], argumentFlag }) {
  const properties = nxProperties([argumentFlag ?? [], flags, JSON_FLAG, QUIET_FLAG].flat());
  if (argumentFlag) {
    const { key, long } = partsOfFlag(argumentFlag);
    Object.assign(properties[key], firstArgument, { alias: long.slice(2) });
  }
  return {
    implementation: `${NX_PLUGIN}/executors#${name}`,
    ...nxSchema('executors', name, sentence(help), { version: 2, properties, additionalProperties: false }),
  };
}

function generatorOf(name, factory, description, schema) {
  return {
    factory: `${NX_PLUGIN}/generators#${factory}`,
    ...nxSchema('generators', name, description, schema),
  };
}

function profileSchema() {
  const properties = nxProperties(COMMANDS.find(({ usage }) => usage === 'init-profile').flags);
  const prompts = { name: 'What is the profile called?', owner: 'Who looks after it?', purpose: 'What is it for?' };
  for (const [key, prompt] of Object.entries(prompts)) properties[key]['x-prompt'] = prompt;
  Object.assign(properties.name, firstArgument);
  return { properties: { ...properties, skipFormat }, required: ['name'], additionalProperties: false };
}

function rushParameter(flag) {
  const { long, short, value } = partsOfFlag(flag);
  return {
    parameterKind: flag.type === 'list' ? 'stringList' : value ? 'string' : 'flag',
    longName: long,
    shortName: short,
    description: sentence(flag.choices ? `${flag.help}: ${flag.choices.join(', ')}` : flag.help),
    argumentName: value?.toUpperCase().replace(/\W/g, '_'),
    required: flag.isRequired,
  };
}

function rushCommandLine() {
  const [commands, parameters] = [[], new Map()];
  for (const [name, { help, example, flags = [], argumentFlag }] of commandsOfPlugin(COMMANDS, 'rush')) {
    const typed = argumentFlag ? example.replace(' ', ` ${partsOfFlag(argumentFlag).long} `) : example;
    commands.push({
      commandKind: 'global',
      name: `sparse-${name}`,
      summary: sentence(help),
      description: `${sentence(help)} Example: rush sparse-${typed}`,
      // The plugin does the work in a hook; see plugin/entry/rush-plugin/plugin.ts.
      shellCommand: 'exit 0 #',
      safeForSimultaneousRushProcesses: true,
    });
    for (const parameter of [argumentFlag ?? [], flags, JSON_FLAG, VERBOSE_FLAG].flat().map(rushParameter)) {
      const id = JSON.stringify(parameter);
      if (!parameters.has(id)) parameters.set(id, { ...parameter, associatedCommands: [] });
      parameters.get(id).associatedCommands.push(`sparse-${name}`);
    }
  }
  const $schema = 'https://developer.microsoft.com/json-schemas/rush/v5/command-line.schema.json';
  return { $schema, commands, parameters: [...parameters.values()] };
}

write('executors.json', {
  executors: Object.fromEntries(
    Array.from(commandsOfPlugin(COMMANDS, 'nx'), ([name, spec]) => [name, executorOf(name, spec)]),
  ),
});
write('generators.json', {
  generators: {
    init: generatorOf('init', 'generateSetUp', 'Register the plugin and write the graph file.', {
      properties: { skipFormat },
    }),
    graph: generatorOf('graph', 'generateGraph', 'Keep .sparse/graph.json in line with the project graph.', {
      properties: {},
    }),
    profile: generatorOf('profile', 'generateProfile', 'Write a new profile.', profileSchema()),
  },
});
write('command-line.json', rushCommandLine());
