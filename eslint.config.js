const fs = require('node:fs');
const js = require('@eslint/js');
const { createTypeScriptImportResolver } = require('eslint-import-resolver-typescript');
const importX = require('eslint-plugin-import-x');
const globals = require('globals');
const ts = require('typescript-eslint');

/** From the bottom up. A folder may import only from itself and from the rows before its own. */
const LAYERS = {
  plugin: [['core'], ['tools'], ['features'], ['entry']],
  'plugin/core': [
    ['support'],
    ['model', 'rescue'],
    ['git'],
    ['revision'],
    ['hooks', 'profiles'],
    ['needs', 'worktree'],
    ['presence'],
    ['workspace'],
    ['plan'],
    ['change', 'selection'],
    ['output'],
    ['commands'],
  ],
  'plugin/tools': [['common'], ['managers'], ['folders'], ['packages', 'rush'], ['nx']],
  'plugin/features': [
    ['commit-check', 'export', 'guard', 'upkeep'],
    ['follow-git', 'install', 'query'],
    ['checkout', 'init', 'map', 'run'],
    ['audit', 'ci', 'doctor'],
  ],
};

const oneWay = Object.entries(LAYERS).flatMap(([parent, rows]) =>
  rows.flatMap((row, level) =>
    row.flatMap((folder) =>
      rows
        .slice(level)
        .flat()
        .filter((other) => other !== folder)
        .map((other) => ({
          target: `${parent}/${folder}`,
          from: `${parent}/${other}`,
          message: 'Imports run one way; see docs/architecture.md.',
        })),
    ),
  ),
);

const features = fs.readdirSync(`${__dirname}/plugin/features`);
const unlisted = features.filter((feature) => !LAYERS['plugin/features'].flat().includes(feature));
if (unlisted.length > 0) throw new Error(`Give ${unlisted.join(', ')} a row in eslint.config.js.`);

const throughIndex = features.map((feature) => ({
  target: features.filter((other) => other !== feature).map((other) => `plugin/features/${other}`),
  from: `plugin/features/${feature}`,
  except: ['./index.ts'],
  message: "Use another feature through that one's index.ts.",
}));
const entriesRunNoGit = { target: 'plugin/entry', from: 'plugin/core/git', message: 'Call a feature.' };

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
      'import-x/no-restricted-paths': ['error', { zones: [...oneWay, ...throughIndex, entriesRunNoGit] }],
      'no-console': 'error',
    },
  },
  {
    files: ['plugin/**/*.ts'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector: ':matches(BinaryExpression, SwitchCase) > Literal[value=/^(pnpm|npm|yarn|berry|bun)$/]',
          message: "Do not test a manager's name. Add a field to plugin/tools/managers/manager.ts.",
        },
      ],
    },
    // `yarn npm publish` has the word too.
    ignores: ['plugin/tools/managers/yarn/command.ts'],
  },
  {
    files: ['plugin/core/model/**/*.ts'],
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
