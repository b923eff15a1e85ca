const { declaredInputs, runtimeInputs } = require('./declared-inputs');

function factsWith(inputs) {
  const web = { root: 'apps/web', targets: { build: { inputs } } };
  const ui = { root: 'libs/ui', namedInputs: { art: ['{workspaceRoot}/art/{projectName}/**'] } };
  return {
    nxJson: { namedInputs: { tool: [{ runtime: 'node tools/id.js' }] } },
    graph: { nodes: { web: { data: web }, ui: { data: ui } } },
  };
}

test.each([
  ['web', { json: '{workspaceRoot}/data/a.json' }, 'data/a.json'],
  ['web', { fileset: '{projectRoot}/../../data/**' }, 'data/**'],
  ['web', { input: 'art', projects: ['ui'] }, 'art/ui/**'],
  ['ui', '^art', 'art/ui/**'],
  ['ui', '^{workspaceRoot}/docs/{projectName}/*', 'docs/ui/*'],
  ['ui', { fileset: '{workspaceRoot}/docs/{projectName}/*', dependencies: true }, 'docs/ui/*'],
])("%s gets what web's input %j names", (name, input, glob) => {
  const facts = factsWith([input]);
  const { inputs, loads } = declaredInputs(facts, (pattern) => [pattern])(name, facts.graph.nodes[name].data);
  expect([...inputs, ...loads]).toContain(glob);
});

test('the commands of runtime inputs are found, also behind a name', () => {
  const facts = factsWith(['tool', { runtime: 'sh tools/os.sh' }]);
  expect(runtimeInputs(facts.graph.nodes.web.data, facts)).toEqual(['sh tools/os.sh', 'node tools/id.js']);
});
