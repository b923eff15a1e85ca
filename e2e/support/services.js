// What the CI services do with a recipe: their own checkout, and their steps.
const fs = require('node:fs');
const path = require('node:path');
const YAML = require('yaml');
const { PACKED } = require('./sandbox');
const { PASSWORD } = require('./server');
const { ROOT } = require('./tools');

function recipe(title) {
  const text = fs.readFileSync(path.join(ROOT, 'docs/ci.md'), 'utf8').split(`### ${title}\n`)[1];
  return /```\w+\n([^]*?)```/.exec(text)[1].replaceAll(/https:\/\/example\.com\/\S+\.tgz/g, process.env.E2E_TARBALL);
}

/** The shell lines of a recipe, and the variables that it adds. */
const SCRIPTS = {
  GitLab: (text) => ({ lines: YAML.parse(text).test.script }),
  'Azure Pipelines'(text) {
    const { bash, env } = YAML.parse(text).steps[1];
    return { lines: [bash], env: JSON.parse(JSON.stringify(env).replace('$(System.AccessToken)', PASSWORD)) };
  },
  CircleCI: (text) => ({ lines: YAML.parse(text).jobs.build.steps.flatMap((step) => step.run ?? []) }),
  Buildkite: (text) => ({ lines: YAML.parse(text).steps[0].commands }),
  Jenkins: (text) => ({ lines: Array.from(text.matchAll(/sh '(.*)'/g), ([, line]) => line) }),
};

const valueIn = (context, expression) => expression.split('.').reduce((value, key) => value?.[key], context) ?? '';
const expand = (text, context) =>
  String(text).replace(/\$\{\{ (\S+) \}\}/g, (_, expression) => valueIn(context, expression));

function holds(condition, context) {
  const [, expression, value] = /^(\S+) != '(.*)'$/.exec(condition ?? '') ?? [];
  return condition === undefined || valueIn(context, expression) !== value;
}

/** Runs the steps of a workflow's job or of a composite action. `env` gains what they export. */
function runSteps(folder, steps, context, env) {
  const expandAll = (values = {}) =>
    Object.fromEntries(Object.entries(values).map(([key, value]) => [key, expand(value, context)]));
  context.steps = {};
  for (const step of steps) {
    if (!holds(step.if, context)) continue;
    if (step.uses) {
      const home = path.join(PACKED, 'monosparse');
      const action = YAML.parse(fs.readFileSync(path.join(home, 'action.yml'), 'utf8'));
      const github = { token: PASSWORD, action_path: home };
      const defaults = Object.entries(action.inputs).map(([name, input]) => [
        name,
        expand(input.default ?? '', { github }),
      ]);
      const inner = { github, inputs: { ...Object.fromEntries(defaults), ...expandAll(step.with) } };
      runSteps(folder, action.runs.steps, inner, env);
      context.steps[step.id] = {
        outputs: Object.fromEntries(
          Object.entries(action.outputs).map(([name, { value }]) => [name, expand(value, inner)]),
        ),
      };
      continue;
    }
    const temp = folder.box.fresh().write({ GITHUB_OUTPUT: '', GITHUB_ENV: '', GITHUB_PATH: '' });
    const files = Object.fromEntries(temp.files().map((name) => [name, temp.path(name)]));
    folder.must('bash', ['-eo', 'pipefail', '-c', step.run], {
      ...env,
      ...files,
      RUNNER_TEMP: temp.root,
      ...expandAll(step.env),
    });
    const pairs = (name) =>
      Object.fromEntries(Array.from(temp.read(name).matchAll(/^(\w+)=(.*)/gm), ([, key, value]) => [key, value]));
    Object.assign(env, pairs('GITHUB_ENV'), {
      PATH: [...temp.read('GITHUB_PATH').split('\n').filter(Boolean), env.PATH].join(':'),
    });
    context.steps[step.id] = { outputs: pairs('GITHUB_OUTPUT') };
  }
  return context;
}

module.exports = { SCRIPTS, expand, holds, recipe, runSteps };
