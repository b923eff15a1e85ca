const path = require('node:path');
const { Sandbox } = require('./sandbox');
const { SETS, TOOLS, modulesOf } = require('./tools');

/** A sandbox with this Rush on PATH. The pnpm that Rush installs is kept between runs. */
function rushSandbox(set) {
  const box = new Sandbox().withRegistry().addToPath(path.join(modulesOf(set), '.bin'));
  Object.assign(box.env, {
    RUSH_GLOBAL_FOLDER: path.join(TOOLS, 'rush-global'),
    npm_config_store_dir: path.join(TOOLS, 'pnpm-store'),
  });
  return box;
}

const rushVersion = (set) => SETS[set]['@microsoft/rush'];

/** What `rush init` would add, as far as the tests need it. */
const RUSH_CONFIG = {
  '.gitignore':
    'node_modules/\ndist/\n*.tgz\n*.log\ncommon/temp/\n**/.rush/temp/\nrush-logs/\ncommon/autoinstallers/*/.npmrc\n',
  'common/config/rush/pnpm-config.json': { useWorkspaces: true },
};

function namesIn(json) {
  return JSON.parse(json)
    .projects.map((project) => project.name)
    .sort();
}

const rushList = (repo, ...flags) => namesIn(repo.must('rush', ['list', '--json', ...flags]).stdout);

/** `rushList` for each list of flags. Rush takes a second to load, so its command line parses them all in one process. */
function rushLists(repo, set, queries) {
  const script = `const [lib, queries] = process.argv.splice(1, Infinity, 'rush', 'list', '--json');
    const { RushCommandLineParser } = require(lib + '/lib-commonjs/cli/RushCommandLineParser');
    (async () => {
      for (const flags of JSON.parse(queries)) {
        require(lib).EnvironmentConfiguration.reset();
        await new RushCommandLineParser().executeWithoutErrorHandlingAsync(['list', '--json', ...flags]);
      }
    })();`;
  const lib = path.join(modulesOf(set), '@microsoft/rush-lib');
  const { stdout } = repo.must('node', ['-e', script, lib, JSON.stringify(queries)]);
  return stdout.match(/^\{[^]*?^\}/gm).map(namesIn);
}

module.exports = { RUSH_CONFIG, rushList, rushLists, rushSandbox, rushVersion };
