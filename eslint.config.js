const js = require('@eslint/js');
const { createTypeScriptImportResolver } = require('eslint-import-resolver-typescript');
const importX = require('eslint-plugin-import-x');
const globals = require('globals');
const ts = require('typescript-eslint');

/** From the bottom up. A folder may import only from itself and from the rows above its own. */
const LAYERS = [
  ['support'],
  ['model', 'rescue'],
  ['git'],
  ['revision'],
  ['hooks', 'profiles'],
  ['needs', 'worktree'],
  ['workspaces'],
  ['plan'],
  ['commit'],
  ['selection'],
  ['guard'],
  ['change', 'misses'],
  ['audit', 'export', 'jobs', 'map'],
  ['commands'],
  ['output'],
  ['cli', 'nx', 'rush'],
];

const zones = LAYERS.flatMap((row, level) =>
  row.flatMap((folder) =>
    LAYERS.slice(level)
      .flat()
      .filter((other) => other !== folder)
      .map((other) => ({
        target: `plugin/${folder}`,
        from: `plugin/${other}`,
        message: 'Imports run one way; see docs/architecture.md.',
      })),
  ),
);
const frontDoorsRunNoGit = {
  target: ['cli', 'nx', 'rush', 'output'].map((folder) => `plugin/${folder}`),
  from: 'plugin/git',
  message: 'Call a command.',
};
const commandsKnowNoTool = {
  target: ['commands', 'audit', 'export', 'map', 'selection', 'plan', 'change'].map((folder) => `plugin/${folder}`),
  from: ['nx', 'rush'].map((tool) => `plugin/workspaces/${tool}`),
  message: 'Ask the adapter; see plugin/workspaces/tool.ts.',
};

module.exports = ts.config(
  { ignores: ['dist', 'temp', '.tools', 'plugin/core/profiles/validators.js'] },
  js.configs.recommended,
  { rules: { curly: ['error', 'multi-line'] } },
  { files: ['**/*.js'], languageOptions: { sourceType: 'commonjs', globals: globals.node } },
  { files: ['**/*.test.js'], languageOptions: { globals: globals.jest } },
  {
    files: ['**/*.ts'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { 'import-x': importX },
    settings: {
      ...importX.flatConfigs.typescript.settings,
      'import-x/resolver-next': [createTypeScriptImportResolver()],
    },
    rules: {
      '@typescript-eslint/consistent-type-imports': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
      'import-x/no-restricted-paths': ['error', { zones: [...zones, frontDoorsRunNoGit, commandsKnowNoTool] }],
      'no-console': 'error',
    },
  },
  {
    files: ['plugin/model/**/*.ts'],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            {
              regex: '^node:|support/(disk|child|lock|processes)',
              allowImportNames: ['createHash'],
              message: 'The model is pure.',
            },
          ],
        },
      ],
    },
  },
);
