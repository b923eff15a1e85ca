import { selectionFlags } from '../../core/commands/shared-flags';
import { flag, presented, type CommandSpec } from '../../core/commands/spec';
import { describeSelection } from '../../core/model/selection';
import type { Presentation } from '../../core/output/present';
import { table } from '../../core/output/style';
import { count, inlineList } from '../../core/support/text';
import type { ExportOptions, ExportResult } from './export';

function showExport({ out }: ExportOptions): Presentation<ExportResult> {
  return {
    // The archive has standard output.
    toStderr: out === '-',
    text({ selection, commit, projects, files, lockfile, digest, out: written }, colors) {
      const rows = [
        ['Written', `${count(files, 'file')} to ${written === '-' ? 'standard output' : written}`],
        projects.length > 0 && ['Projects', inlineList(projects, 4)],
        lockfile && ['Lockfile', `${lockfile.path}, ${lockfile.isPruned ? 'pruned' : 'whole and not pruned'}`],
        ['Digest', digest],
      ].flatMap((row) => (row ? [[colors.dim(row[0]), row[1] ?? '']] : []));
      return [
        `Exported ${colors.bold(describeSelection(selection))} at ${commit.slice(0, 10)}`,
        ...table(rows).map((line) => `  ${line}`),
      ];
    },
  };
}

export const EXPORT_COMMAND: CommandSpec = {
  usage: 'export',
  help: 'write a selection as a tree that builds alone',
  example: 'export --to web --docker --out context',
  flags: [
    flag('--out <path>', 'a folder, a .tar or .tgz file, or - for standard output'),
    flag('--ref <ref>', 'this commit, in place of HEAD'),
    flag('--docker', 'split it into json/ for the install layer, and full/'),
    flag('--no-lfs', 'export LFS files as pointers'),
    ...selectionFlags(),
  ],
  plugins: ['nx', 'rush'],
  run: presented(async () => (await import('./export')).exportSelection, showExport),
};
