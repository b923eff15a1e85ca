const { withBuildSteps } = require('./tasks');

test('the steps of a build are the tasks of its own project that it waits for, but for tests', () => {
  const needs = {
    'ui:build': ['ui:copy-api-spec', 'ui:unit-test', 'ui:spec', 'kit:icons'],
    'ui:copy-api-spec': ['ui:download'],
    'ui:download': [],
    'ui:unit-test': ['ui:seed'],
    'ui:spec': [],
    'ui:seed': [],
    'kit:icons': [],
  };
  const tasks = Object.entries(needs).map(([id, needs]) => {
    const [project, target] = id.split(':');
    return [id, { project, target, needs }];
  });
  const steps = [...withBuildSteps(new Map(tasks))].filter(([, task]) => task.isBuildStep).map(([id]) => id);
  expect(steps).toEqual(['ui:build', 'ui:copy-api-spec', 'ui:download']);
});
