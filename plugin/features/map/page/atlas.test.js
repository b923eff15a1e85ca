const { Atlas } = require('./atlas');

test('a folder shows the state of its project, unless that project is the root', () => {
  const share = { whole: [], topLevel: [], brings: [] };
  const repository = new Atlas({
    folders: {
      names: ['', 'docs', 'ui', 'bin', 'src'],
      parents: [0, 0, 0, 2, 2],
      files: [1, 2, 1, 1, 3],
      held: [1, 2, 1, 1, 0],
    },
    projects: [0, 2].map((folder) => ({ folder, state: 'skeleton', dependencies: [], share })),
  });
  expect([1, 2, 3, 4].map((folder) => repository.stateOf(folder))).toEqual(['whole', 'skeleton', 'skeleton', 'absent']);
});
