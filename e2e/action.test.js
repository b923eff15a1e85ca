// The GitHub action reads its inputs as people type them.
const { member, rootFiles } = require('./support/fixtures');
const { Sandbox } = require('./support/sandbox');
const { runPostSteps, runSteps } = require('./support/services');
const { VARIABLES } = require('./support/variables');

let box, origin, event;
beforeAll(() => {
  box = new Sandbox();
  origin = box.origin({
    ...rootFiles('npm', ['pk/*']),
    ...member('pk/kettle'),
    ...member('pk/ladle'),
    ...member('pk/whisk'),
  });
  event = {
    before: origin.git('rev-parse', 'HEAD'),
    commit: origin.push({ 'pk/kettle/src/index.js': '' }),
    branch: 'main',
  };
});

const emptyFolder = () => box.fresh().write({ 'dist/x': '' });
const useAction = (folder, inputs, context = {}) =>
  runSteps(folder, [{ id: 'sparse', uses: 'monosparse', with: inputs }], context, {
    PATH: box.env.PATH,
    ...VARIABLES['GitHub Actions'](event, origin.url, box),
  });

test.each([
  [{ affected: 'True' }, 'kettle'],
  [{ affected: ' yes\n', force: 'OFF' }, 'kettle'],
  [{ to: 'kettle, ladle,', affected: 'No' }, 'kettle,ladle'],
  [{ to: '- kettle\r\n- whisk\n' }, 'kettle,whisk'],
  [{ to: '["ladle", "whisk"]', profile: '[]' }, 'ladle,whisk'],
])('%j selects %s', (inputs, projects) => {
  expect(useAction(emptyFolder(), inputs).steps.sparse.outputs.projects).toBe(projects);
});

test('the clone remembers the input absent-tasks', () => {
  const folder = emptyFolder();
  useAction(folder, { to: 'kettle', 'absent-tasks': 'skip', cleanup: 'false' });
  expect(JSON.parse(folder.read('.git/monosparse/state.json')).absentTasks).toBe('skip');
});

test.each(
  Object.entries({
    affected: 'maybe',
    install: 'ture',
    force: '2',
    'keep-token': 'true false',
    to: ',',
    shard: '1 of 3',
    shards: 'three',
    ref: 'a b',
  }),
)('%s: %j stops the job and is named', (name, value) => {
  const [folder, context] = [emptyFolder(), {}];
  expect(() => useAction(folder, { [name]: value }, context)).toThrow(`::error::The input "${name}" is`);
  runPostSteps(context);
  expect(folder.has('.git')).toBe(false);
});

test.each([
  ['true', false],
  ['false', true],
])('with cleanup: %s, that the folder is still sparse after the job is %s', (cleanup, isSparse) => {
  const folder = emptyFolder();
  runPostSteps(useAction(folder, { to: 'kettle', cleanup }));
  expect(folder.has('.git/info/sparse-checkout')).toBe(isSparse);
});

test.each([
  [{}, true],
  [{ force: 'Yes' }, false],
])("with %j, that the job's unpushed commit outlasts it is %s", (inputs, isKept) => {
  const folder = emptyFolder();
  const context = useAction(folder, { to: 'kettle', ...inputs });
  const mine = folder.commit({ 'pk/kettle/src/index.js': 'released' });
  runPostSteps(context);
  expect(folder.git('rev-parse', 'HEAD') === mine).toBe(isKept);
});
