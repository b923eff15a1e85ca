// Builds dist/: the schema validators, the modules that Nx, Rush and programs load, and the bundled command line.
const fs = require('node:fs');
const path = require('node:path');
const { execFileSync } = require('node:child_process');
const Ajv = require('ajv');
const standaloneCode = require('ajv/dist/standalone');
const esbuild = require('esbuild');

const root = path.join(__dirname, '..');
const at = (file) => path.join(root, file);

function compileValidators() {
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
  for (const folder of ['plugin/profiles', 'dist/plugin/profiles']) {
    fs.mkdirSync(at(folder), { recursive: true });
    fs.writeFileSync(at(`${folder}/validators.js`), code);
  }
}

/** One file starts far sooner than a hundred. Modules in it still run only when imported. */
function bundleCommandLine() {
  const { metafile } = esbuild.buildSync({
    absWorkingDir: root,
    entryPoints: ['plugin/monosparse.ts'],
    outfile: 'dist/plugin/monosparse.js',
    bundle: true,
    platform: 'node',
    target: 'node20',
    mainFields: ['module', 'main'],
    external: ['@babel/parser', '@inquirer/core', 'fflate', 'yaml'],
    minify: true,
    metafile: true,
  });
  fs.chmodSync(at('dist/plugin/monosparse.js'), 0o755);
  const packages = new Set(
    Object.keys(metafile.inputs).flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []),
  );
  const notices = [...packages].sort().map((folder) => {
    const { name, version, license } = require(at(`${folder}/package.json`));
    const file = fs.readdirSync(at(folder)).find((candidate) => /^licen[cs]e/i.test(candidate));
    return `${name} ${version} (${license})\n\n${file ? fs.readFileSync(at(`${folder}/${file}`), 'utf8') : ''}`;
  });
  fs.writeFileSync(at('dist/THIRD-PARTY-NOTICES.txt'), notices.join('\n-----\n\n'));
}

fs.rmSync(at('dist'), { recursive: true, force: true });
compileValidators();
execFileSync(process.execPath, [require.resolve('typescript/bin/tsc'), '--project', root], { stdio: 'inherit' });
bundleCommandLine();
