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
  // A test spends part of its time waiting for a daemon or a registry, so even two cores keep three busy.
  maxWorkers: Math.max(3, require('node:os').availableParallelism() - 1),
};
