const { graphOf, treeOf } = require('../../../e2e/support/in-memory');
const { buildPlan, chooseProjects, NO_REQUEST } = require('./assemble');

const graph = graphOf({ app: ['lib'], 'app/e2e': ['app'], lib: [], 'tools/gen': [] });
const INSIDES = ['app/e2e/src', 'app/src', 'docs/guide', 'docs/videos', 'lib/src', 'tools/gen/src', 'tools/scripts'];
const tree = treeOf([
  ...INSIDES.map((folder) => `${folder}/file`),
  ...graph.names.map((root) => `${root}/package.json`),
]);
const selecting = (selector, argument) => ({ selectors: [{ selector, argument }] });

function planOf(...requests) {
  const choices = requests.map((request) =>
    chooseProjects({ ...NO_REQUEST, origin: 'a test', ...request }, { graph, changedSince: new Map() }),
  );
  const skeleton = { whole: [], topLevel: graph.names, conventional: ['tools'] };
  const { layout, warnings } = buildPlan({ tree, graph, skeleton, choices, inputs: new Map(), named: new Map() });
  expect(graph.names.filter((root) => !layout.holds(`${root}/package.json`))).toEqual([]);
  return { held: INSIDES.filter((folder) => layout.holds(`${folder}/file`)), warnings };
}

test('a project comes with its dependencies, and with no insides of a nested project', () => {
  expect(planOf(selecting('--to', 'app'))).toEqual({ held: ['app/src', 'lib/src', 'tools/scripts'], warnings: [] });
});

test('an exclusion wins in its own request, and not over another or the skeleton', () => {
  const docs = { includeFolders: ['docs'], excludeFolders: ['docs/videos', 'tools'] };
  expect(planOf(docs).held).toEqual(['docs/guide', 'tools/scripts']);
  expect(planOf(docs, { includeFolders: ['docs/videos'] }).held).toEqual([
    'docs/guide',
    'docs/videos',
    'tools/scripts',
  ]);
});

test('a selection that leaves a dependency out is warned of', () => {
  expect(planOf(selecting('--only', 'app')).warnings).toEqual([expect.stringMatching(/cannot build.*\(lib\)/)]);
});
