import type { ExportOptions, ExportResult } from './export';
import { describeSelection } from '../../core/model/selection';
import { count, inlineList } from '../../core/support/text';
import type { Presentation } from '../../core/output/present';
import { table } from '../../core/output/style';

export function showExport({ out }: ExportOptions): Presentation<ExportResult> {
  return {
    // The archive has standard output.
    isAside: out === '-',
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
