// Compiles schemas/ into functions, so that no command loads ajv.
const fs = require('node:fs');
const path = require('node:path');
const Ajv = require('ajv');
const standaloneCode = require('ajv/dist/standalone');

const at = (file) => path.join(__dirname, '..', file);

// `verbose` gives each error its schema, from which a misspelt key's nearest name is taken.
const ajv = new Ajv({
  code: { source: true },
  verbose: true,
  allowUnionTypes: true,
  keywords: ['allowComments', 'allowTrailingCommas'],
});
const names = ['profile', 'config', 'graph', 'state'];
for (const name of names) ajv.addSchema(require(at(`schemas/${name}.schema.json`)), name);
const code = standaloneCode(ajv, Object.fromEntries(names.map((name) => [name, name])));
if (code.includes('require(')) throw new Error('A schema uses a keyword that needs ajv at run time.');
fs.writeFileSync(at('plugin/core/profiles/validators.js'), code);
