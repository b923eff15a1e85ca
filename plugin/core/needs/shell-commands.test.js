const { commandsIn } = require('./shell-commands');

test.each([
  [
    'A=1 B="x y" tsc -b && cd ../b; npm run "a b" | tee',
    [['tsc', '-b'], ['cd', '../b'], ['npm', 'run', 'a b'], ['tee']],
  ],
  [
    'pnpm -r build > out.log 2>&1 || (exit 1)',
    [
      ['pnpm', '-r', 'build'],
      ['exit', '1'],
    ],
  ],
  ['rm -rf dist/* # done', [['rm', '-rf', 'dist/*']]],
  ['', []],
])('the commands of %j', (script, commands) => {
  expect(commandsIn(script)).toEqual(commands);
});
