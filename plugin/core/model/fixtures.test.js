const { isTestConfig, onlyBuilds } = require('./fixtures');

test.each(['build', 'prebuild', 'build:esm', '_phase:lite-build', 'generateTypes', 'postinstall', 'dev'])(
  '%s only builds',
  (name) => expect(onlyBuilds(name)).toBe(true),
);

test.each(['test', 'test:watch', 'build:fixtures', 'lint', 'check-types', 'qa', 'prepack', ''])(
  '"%s" could read fixtures',
  (name) => expect(onlyBuilds(name)).toBe(false),
);

test.each([
  ['a/vitest.config.solid.mts', true],
  ['jest.e2e.config.js', true],
  ['a/karma.conf.js', true],
  ['.mocharc.json', true],
  ['a/vite.config.ts', false],
  ['jest.config.d/babel.config.js', false],
  ['a/src/jest.ts', false],
])('whether %s is only for a test runner: %s', (file, expected) => expect(isTestConfig(file)).toBe(expected));
