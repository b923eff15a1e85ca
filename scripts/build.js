// Builds dist/: the modules that Nx, Rush and programs load, the libraries that they use, and the bundled command line.
const fs = require('node:fs');
const path = require('node:path');
const { execFileSync } = require('node:child_process');
const esbuild = require('esbuild');

const root = path.join(__dirname, '..');
const at = (file) => path.join(root, file);

const LIBRARY = /(?<![\w.])require\(["'](?!node:|\.)([^"']+)["']\)/g;
const CORE_LIBRARY = '@rushstack/node-core-library';
/** Large, and needed by few commands, so the command line loads them from their own files. */
const LOADED_ON_USE = [
  '@babel/parser',
  '@inquirer/core',
  '@pnpm/lockfile.pruner',
  CORE_LIBRARY,
  'fflate',
  'js-yaml',
  'open',
  'tar-stream',
  'yaml',
];
const vendorName = (library) => `${library.replace(/\W+/g, '-').replace(/^-/, '')}.js`;

function bundle(options) {
  const common = {
    absWorkingDir: root,
    bundle: true,
    platform: 'node',
    target: 'node20',
    minify: true,
    metafile: true,
  };
  // iconv-lite loads these only for East Asian encodings, which we never name, and they would slow every start.
  const external = ['./tables/*', ...(options.external ?? [])];
  return Object.keys(
    esbuild.buildSync({ ...common, mainFields: ['module', 'main'], ...options, external }).metafile.inputs,
  );
}

/** Points the built files at our copies of the libraries, so that a user's lockfile gains one entry. */
function useVendored(files) {
  const libraries = new Set();
  for (const file of files) {
    const vendor = path.relative(path.dirname(file), at('dist/vendor')).split(path.sep).join('/');
    const code = fs.readFileSync(file, 'utf8').replace(LIBRARY, (call, library) => {
      if (require('node:module').isBuiltin(library)) return call;
      libraries.add(library);
      return `require("${vendor}/${vendorName(library)}")`;
    });
    fs.writeFileSync(file, code);
  }
  const shared = `./${vendorName(CORE_LIBRARY)}`;
  return [...libraries].flatMap((library) =>
    bundle({
      stdin: { contents: `module.exports = require(${JSON.stringify(library)});`, resolveDir: root },
      outfile: `dist/vendor/${vendorName(library)}`,
      // rush-sdk needs it too, and one copy serves both.
      ...(library !== CORE_LIBRARY && { alias: { [CORE_LIBRARY]: shared }, external: [shared] }),
    }),
  );
}

/** One file declares the API. Whether that has changed is for the lint to say, so no report is written here. */
function rollUpTypes() {
  const { Extractor, ExtractorConfig } = require('@microsoft/api-extractor');
  const file = at('api-extractor.json');
  const config = ExtractorConfig.prepare({
    configObject: { ...ExtractorConfig.loadFile(file), apiReport: { enabled: false } },
    configObjectFullPath: file,
    packageJsonFullPath: at('package.json'),
  });
  const result = Extractor.invoke(config, {
    localBuild: true,
    messageCallback: (message) => (message.handled = message.logLevel === 'info'),
  });
  if (!result.succeeded) throw new Error('The type declarations could not be rolled up.');
}

function writeNotices(inputs) {
  const packages = new Set(inputs.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []));
  const notices = [...packages].sort().map((folder) => {
    const { name, version, license } = require(at(`${folder}/package.json`));
    const file = fs.readdirSync(at(folder)).find((candidate) => /^licen[cs]e/i.test(candidate));
    return `${name} ${version} (${license})\n\n${file ? fs.readFileSync(at(`${folder}/${file}`), 'utf8') : ''}`;
  });
  fs.writeFileSync(at('dist/THIRD-PARTY-NOTICES.txt'), notices.join('\n-----\n\n'));
}

for (const folder of ['dist', 'temp/types']) fs.rmSync(at(folder), { recursive: true, force: true });
require('./validators');
execFileSync(process.execPath, [require.resolve('typescript/bin/tsc'), '--project', root, ...process.argv.slice(2)], {
  stdio: 'inherit',
});
fs.copyFileSync(at('plugin/core/profiles/validators.js'), at('dist/plugin/core/profiles/validators.js'));
require('./manifests');
rollUpTypes();
// One file starts far sooner than a hundred. Modules in it still run only when imported.
const inCommandLine = bundle({
  entryPoints: ['plugin/entry/cli/main.ts'],
  outfile: 'dist/plugin/command-line.js',
  external: LOADED_ON_USE,
  supported: { 'dynamic-import': false },
});
bundle({ entryPoints: ['plugin/entry/cli/start.ts'], outfile: 'dist/plugin/monosparse.js' });
// These three are copied into a repository's git directory, so each stands alone. None calls the library.
bundle({
  entryPoints: ['plugin/features/guard/node-front.ts'],
  outfile: 'dist/plugin/guard-front.js',
  external: [CORE_LIBRARY],
});
bundle({ entryPoints: ['plugin/core/rescue/main.ts'], outfile: 'dist/plugin/rescue.js', external: [CORE_LIBRARY] });
bundle({ entryPoints: ['plugin/features/run/miss-preload.ts'], outfile: 'dist/plugin/miss-preload.js' });
const inPage = bundle({
  entryPoints: ['plugin/features/map/page/main.ts'],
  outfile: 'dist/plugin/map-page.js',
  platform: 'browser',
  target: 'es2022',
});
bundle({
  entryPoints: ['plugin/features/map/page/style.css'],
  outfile: 'dist/plugin/map-page.css',
  target: 'chrome123',
});
fs.chmodSync(at('dist/plugin/monosparse.js'), 0o755);
const built = fs.readdirSync(at('dist'), { recursive: true }).filter((file) => file.endsWith('.js'));
writeNotices([...inCommandLine, ...inPage, ...useVendored(built.map((file) => at(`dist/${file}`)))]);
