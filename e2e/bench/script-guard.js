// What the script guard adds to a script of a present member, with 999 absent ones and after `init`.
const fs = require('node:fs');
const path = require('node:path');
const { writeFiles } = require('../support/files');
const { member, rootFiles } = require('../support/fixtures');
const { installSet, modulesOf } = require('../support/tools');

const MEMBERS = 1000;
/** A difference of milliseconds needs more rounds than a ratio does. */
const ROUNDS_EACH = 9;
const PNPM_12 = ['pnpm', 'pnpm12', `@pnpm/exe.${process.platform}-${process.arch}/pnpm`];
const RELEASES = {
  npm: ['npm'],
  'pnpm 10': ['pnpm', 'workspaces', '.bin/pnpm'],
  'pnpm 12': PNPM_12,
  // pnpm 12 starts Node for any pnpmfile, which this row leaves out of the difference.
  'pnpm 12, with a pnpmfile already': [...PNPM_12, { '.pnpmfile.cjs': 'module.exports = {};\n' }],
  'Yarn 1': ['yarn', 'managers', '.bin/yarn'],
  'Yarn 4': ['berry', 'berry', '.bin/yarn'],
};

async function addedBy(bench, name) {
  const [manager, set, file, ownFiles] = RELEASES[name];
  if (set) await installSet(set);
  const program = set ? path.join(modulesOf(set), file) : manager;
  const inFolder = (folder, ...words) => ['sh', '-c', 'cd "$0" && exec "$@"', folder, ...words];
  const commit = () =>
    ['add -A', 'commit -qm next'].forEach((words) => bench.run(inFolder('other', 'git', ...words.split(' '))));
  bench.remove('ours', 'floor', 'other');
  const members = Array.from({ length: MEMBERS }, (_, index) => member(`pk/p${index}`, { scripts: { test: 'true' } }));
  writeFiles(bench.at('other'), Object.assign(rootFiles(manager, ['pk/*']), ownFiles, ...members));
  bench.run(['git', 'init', '--quiet', 'other']);
  bench.run(inFolder('other', program, 'install'));
  for (const side of ['floor', 'ours']) {
    if (side === 'ours') bench.run(['monosparse', '-C', 'other', 'init']);
    commit();
    bench.run(['monosparse', 'clone', bench.at('other'), side, '--to', 'p0']);
    bench.run(inFolder(side, program, 'install'));
  }
  if (!fs.existsSync(bench.at('ours/.git/monosparse/script-guard'))) throw new Error('The guard is not on.');
  bench.repeat(() => {
    for (let round = 0; round < ROUNDS_EACH; round++) {
      for (const side of ['ours', 'floor']) {
        bench.time(`${name}, ${side}`, side, inFolder(`${side}/pk/p0`, program, 'run', 'test'));
      }
    }
  });
  const [guarded, plain] = ['ours', 'floor'].map((side) => `${name}, ${side}`);
  return `| ${name} | ${Math.round(bench.median(plain))} | ${Math.round(bench.medianDifference(guarded, plain))} |`;
}

async function scriptGuard(bench) {
  console.log('\n### The script guard\n\n| manager | ms without | ms added |\n| --- | --- | --- |');
  for (const name of Object.keys(RELEASES)) console.log(await addedBy(bench, name));
}

module.exports = { scriptGuard };
