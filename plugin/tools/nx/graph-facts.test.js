const { fromFacts, toFacts } = require('./graph-facts');
const { nodesOfPackage, withStablePackages } = require('./package-edges');

test('any name or glob survives the list of facts', () => {
  const project = {
    root: 'a b',
    tags: ['x | y', '|', '100%7C'],
    edges: { constructor: 'dynamic static' },
    inputs: ['@(a|b)/*'],
    targets: { 'lint | fix': 'nx:run-commands' },
  };
  const graph = {
    version: 3,
    affectsByHash: true,
    projectFiles: [],
    skeleton: ['tools/**'],
    projects: { 'a | b': project },
  };
  const read = fromFacts(toFacts(graph));
  expect(toFacts(read)).toEqual(toFacts(graph));
  expect([read.projects['a | b'].tags.sort(), read.projectFiles]).toEqual([project.tags.sort(), []]);
});

test('what a merge leaves over is passed over', () => {
  const facts = [
    'edge | gone | a | static',
    'edge | a | b | static',
    'edge | a | b | static',
    'project | a | a',
    'end',
  ];
  expect(toFacts(fromFacts(facts))).toEqual(['edge | a | b | static', 'project | a | a']);
});

test('edges to packages are the same whatever is installed', () => {
  const context = { locked: new Set(['ms', '@s/x', 'react']), shared: new Map([['react', '1']]) };
  const declared = new Map(Object.entries({ ms: '2', '@s/x': '1' }));
  const [whole, filtered] = [{ 'npm:ms@2.0.0': 'static', 'npm:@s/x': 'dynamic static' }, {}].map(
    (found) => withStablePackages({ ...found, b: 'static', 'npm:react': 'static' }, declared, context).edges,
  );
  expect([whole, Object.keys(filtered).sort()]).toEqual([filtered, ['b', 'npm:@s/x', 'npm:ms', 'npm:react']]);
});

test('a package stands for the node in its range, or else the hoisted one', () => {
  const nodes = [
    { name: 'npm:ms', version: '2.1.3' },
    { name: 'npm:ms@1.0.0', version: '1.0.0' },
  ];
  expect(['^1', 'catalog:', undefined].map((range) => nodesOfPackage('ms', range, nodes))).toEqual([
    ['npm:ms@1.0.0'],
    ['npm:ms'],
    ['npm:ms'],
  ]);
});
