import { SELECTOR_FLAGS } from '../../core/commands/shared-flags';
import { flag, listFlag, presented, type CommandSpec } from '../../core/commands/spec';
import { exitCodeOfCheck, showWritten, type Presentation } from '../../core/output/present';
import { titledList } from '../../core/output/style';
import { badInput, contradiction } from '../../core/support/errors';
import { count } from '../../core/support/text';
import type { CommonOptions } from '../../core/worktree/enter';
import type { GraphResult } from './graph-file';

type GraphFlags = CommonOptions & { update?: boolean; check?: boolean };

const showGraphUpdate: Presentation<GraphResult> = {
  text: ({ file, changed, projects, edges }) => [
    `${changed ? `Wrote ${file}` : `${file} is up to date`}: ${count(projects.length, 'project')}, ${count(edges, 'edge')}`,
  ],
};

const showGraphCheck: Presentation<GraphResult> = {
  exitCode: (result) => exitCodeOfCheck(result.changed),
  text: ({ file, changed, differences }) =>
    changed
      ? [
          ...titledList(`${file} differs from the graph that Nx computes:`, differences),
          'Run "monosparse graph --update" and commit it.',
        ]
      : [`${file} is up to date`],
};

async function updateOrCheckGraph(options: GraphFlags): Promise<GraphResult> {
  if (options.update && options.check) throw contradiction('--update and --check');
  if (!options.update && !options.check) throw badInput('"graph" needs --update or --check.', 'Pass one of them.');
  const { checkGraph, updateGraph } = await import('./graph-file');
  return options.update ? updateGraph(options) : checkGraph(options);
}

export const INIT_COMMANDS: readonly CommandSpec[] = [
  {
    usage: 'init',
    help: 'set this repository up for Nx or Rush',
    example: 'init --package ./monosparse-0.2.0.tgz',
    flags: [flag('--package <spec>', 'a version, tarball or git URL of monosparse')],
    run: presented(async () => (await import('./init')).init, {
      text: ({ files }) => [
        ...(files.length > 0 ? titledList('Set up. Commit these files:', files) : ['Already set up.']),
        'Next: monosparse init-profile --profile NAME',
      ],
    }),
  },
  {
    usage: 'init-profile',
    help: 'write a new profile',
    example: 'init-profile --profile web --to web-app',
    flags: [
      flag('-p, --profile <name>', 'the name of the profile', { key: 'name', isRequired: true }),
      flag('--owner <text>', 'who looks after it'),
      flag('--purpose <text>', 'what it is for'),
      flag('--from-checkout', 'start from what is checked out now'),
      listFlag('--include-folder <folder>', 'another folder to check out'),
      ...SELECTOR_FLAGS,
    ],
    plugins: ['rush'],
    run: presented(async () => (await import('./new-profile')).initProfile, showWritten),
  },
  {
    usage: 'graph',
    help: 'write or check the Nx graph file',
    example: 'graph --check',
    flags: [
      flag('--update', 'write .sparse/graph.json'),
      flag('--check', 'change nothing; exit 4 if the file is stale'),
    ],
    run: presented(
      () => Promise.resolve(updateOrCheckGraph),
      ({ update }) => (update ? showGraphUpdate : showGraphCheck),
    ),
  },
];
