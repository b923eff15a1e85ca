const { awaitedTasks, turboFacts } = require('./turbo');

const shared = {
  pipeline: {
    build: { dependsOn: ['^build', 'generate'] },
    generate: { dependsOn: ['schema#build', '//#tokens'], inputs: ['src/**', '../../proto/*.proto', '!../../x'] },
    '//#tokens': { inputs: ['design/**'] },
    'docs#deploy': { dependsOn: ['site#build'] },
  },
};
const factsOf = (name, scripts, config = {}) =>
  turboFacts({ name, folder: `apps/${name}`, scripts, config }, shared, '', []);

test('a task brings what it waits for and hashes, also through a task with no script', () => {
  expect(factsOf('web', ['build'])).toEqual({
    awaits: ['schema'],
    inputs: [
      { base: 'proto', pattern: '*.proto' },
      { base: 'design', pattern: '**' },
    ],
  });
});

test('a package has only its own tasks, and those of its own turbo.json', () => {
  expect(factsOf('api', ['test'])).toEqual({ awaits: [], inputs: [] });
  expect(factsOf('docs', [], { extends: ['//', 'base'], tasks: { dev: { with: ['api#dev'] } } }).awaits).toEqual([
    'api',
    'site',
  ]);
});

test("a task that others wait for counts in a package that has no script for it, and so does a root task's own wait", () => {
  const config = {
    tasks: {
      build: { dependsOn: ['^ready'] },
      ready: { dependsOn: ['//#a'] },
      '//#a': { dependsOn: ['whisk#bundle'] },
    },
  };
  const ladle = { name: 'ladle', folder: 'ladle', scripts: [], config: {} };
  expect(turboFacts(ladle, config, '', awaitedTasks([config])).awaits).toEqual(['whisk']);
});
