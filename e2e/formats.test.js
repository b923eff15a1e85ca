// What users have stored must open in every later release. These texts are format 1, and are never to be edited.
const { sources } = require('./support/fixtures');
const { Sandbox } = require('./support/sandbox');

const STORED = {
  '.sparse/config.json':
    '{ "skeletonFolders": ["always"], "defaultBase": "main", "hooks": false, "sparseIndex": false, "workspace": "." }',
  '.sparse/profiles/base.json': '{ "includeFolders": ["docs"], "includeFiles": ["deploy/*.yaml"], "submodules": {} }',
  '.sparse/profiles/web.json': `{ "description": "Web", "extends": ["base"], "excludeFolders": ["docs/old"], "manifests": ["list.txt"],
    "selections": [{ "selector": "--to", "argument": "tag:web" }] }`,
  '.sparse/graph.json': `{ "version": 1, "skeleton": ["plugin/**", "config/*"], "projects": {
    "api": { "root": "api" }, "other": { "root": "other" }, "ui": { "root": "ui" },
    "web": { "tags": ["web"], "edges": { "npm:react": "static", "ui": "dynamic static" }, "inputs": ["tokens/*.json"], "loads": ["executor/**"], "root": "web" } } }`,
};
const STATE = `{ "version": 1, "lfs": false, "selection": { "profiles": ["web"], "manifests": ["more.txt"],
  "selectors": [{ "selector": "--only", "argument": "path:/api" }], "affected": { "base": "main", "head": "main" } } }`;

test('format 1 of the profiles, config, graph file and selection opens whole', () => {
  const wanted = [
    'always/x',
    'docs/x',
    'deploy/app.yaml',
    'listed/a',
    'listed/b',
    'plugin/deep/x',
    'config/x',
    'tokens/x.json',
    'executor/deep/x',
  ];
  const unwanted = ['docs/old/x', 'deploy/x', 'listed/c', 'config/deep/x'];
  const code = ['api', 'other', 'ui', 'web'].map((name) => `${name}/src/index.js`);
  const files = Object.fromEntries([...wanted, ...unwanted, ...code].map((name) => [name, '']));
  const repo = new Sandbox().origin({
    ...files,
    ...STORED,
    'nx.json': {},
    'list.txt': 'listed/a',
    'more.txt': 'listed/b',
  });
  repo.write({ '.git/monosparse/state.json': STATE }).cli('sync');
  expect(sources(repo)).toEqual(['api', 'ui', 'web']);
  expect([...wanted, ...unwanted].filter((name) => repo.has(name))).toEqual(wanted);
  expect(JSON.parse(repo.read('.git/monosparse/state.json'))).toEqual(JSON.parse(STATE));
});
