module.exports = {
  roots: ['plugin', 'e2e'],
  testMatch: ['**/*.test.js'],
  transform: {},
  globalSetup: './e2e/support/global-setup.js',
  globalTeardown: './e2e/support/global-teardown.js',
  testTimeout: 600_000,
  maxWorkers: Math.max(2, require('node:os').availableParallelism() - 1),
};
