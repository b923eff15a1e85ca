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

function rushList(repo, ...flags) {
  return JSON.parse(repo.must('rush', ['list', '--json', ...flags]).stdout)
    .projects.map((project) => project.name)
    .sort();
}

module.exports = { RUSH_CONFIG, rushList, rushSandbox, rushVersion };
