const { kindOfCommand, listOf, namedTask } = require('./nx-arguments');
const { takesPluginProject } = require('./plugin-project');

test.each([
  ['build web', 'run-one'],
  ['affected -t test', 'affected'],
  ['affected:lint', 'affected'],
  ['g @nx/js:lib', 'other'],
  ['format:write', 'other'],
  ['--no-cloud run-many -t test', 'run-many'],
  ['--verbose run web:build', 'run-one'],
  ['--tui=false build web', 'run-one'],
  ['--base list build web', 'other'],
  ['--version', 'looks'],
  ['show projects', 'looks'],
  ['build web --help', 'looks'],
  ['test web -- --help', 'run-one'],
])('nx %s is %s', (line, kind) => {
  expect(kindOfCommand(line.split(' '))).toBe(kind);
});

test('a list has spaces or commas, keeps its braces, and ends at the next flag', () => {
  const args = ['run-many', '-p', 'a', 'b,{c,d}-*', '-t', 'build', '--projects=e', 'f', '--', '-p', 'g'];
  expect(listOf(args, '-p', '--projects')).toEqual(['a', 'b', '{c,d}-*', 'e']);
});

test.each([
  ['run web:build:production', { project: 'web', target: 'build' }],
  ['run scope:api:test:unit', { project: 'scope:api', target: 'test:unit' }],
  ['build web --prod', { project: 'web', target: 'build' }],
  ['build --prod web', undefined],
  ['build web --project other', undefined],
])('nx %s names %j', (line, task) => {
  const targets = { web: 'build', 'scope:api': 'test:unit' };
  expect(namedTask(line.split(' '), (project, target) => targets[project] === target)).toEqual(task);
});

test.each([
  [['*'], true],
  [['!e2e'], true],
  [['s*'], true],
  [['*', '!sparse'], false],
  [['packages/*', 'tag:*'], false],
])("the patterns %j take the plugin's project: %s", (patterns, isTaken) => {
  expect(takesPluginProject(patterns, 'sparse')).toBe(isTaken);
});
