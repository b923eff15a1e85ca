module.exports = {
  projects: [
    {
      displayName: 'unit',
      roots: ['plugin'],
      testMatch: ['**/*.test.js'],
      transform: { '\\.ts$': '<rootDir>/scripts/transform.js' },
    },
    {
      displayName: 'e2e',
      roots: ['e2e'],
      testMatch: ['**/*.test.js'],
      transform: {},
      globalSetup: './e2e/support/global-setup.js',
      globalTeardown: './e2e/support/global-teardown.js',
    },
  ],
  testSequencer: './e2e/support/sequencer.js',
  testTimeout: 600_000,
  maxWorkers: Math.max(2, require('node:os').availableParallelism() - 1),
};
