import { REF_FLAG, selectionFlags } from '../../core/commands/shared-flags';
import { flag, presented, type CommandSpec } from '../../core/commands/spec';
import { shareOfFiles } from '../../core/output/style';
import { count } from '../../core/support/text';

export const MAP_COMMAND: CommandSpec = {
  usage: 'map',
  help: 'draw the repository as one HTML page',
  example: 'map --open',
  flags: [
    REF_FLAG,
    flag('--out <file>', 'the file to write, in place of one in the git directory'),
    flag('--open', 'show it in the browser'),
    ...selectionFlags(),
  ],
  plugins: ['nx', 'rush'],
  run: presented(async () => (await import('./map')).map, {
    text: ({ file, projectsInWorkspace, filesOnDisk, filesInRepository }) => [
      `Wrote ${file}`,
      `  ${count(projectsInWorkspace, 'project')}, ${shareOfFiles(filesOnDisk, filesInRepository)} in the checkout`,
    ],
  }),
};
