// The commands that leave the checkout as it is.
import { Option, type Command } from 'commander';
import type { GrepOptions } from '../../features/query/grep';
import type { PlanOptions } from '../../features/query/describe-plan';
import {
  affectedCommand,
  exportCommand,
  listProfilesCommand,
  mapCommand,
  statusCommand,
  validateCommand,
} from '../commands';
import { PLAN_FORMATS, showGrep, showWhy } from '../../features/query/text';
import { showAudit, showVerify } from '../../features/upkeep/text';
import type { CommonOptions } from '../../core/worktree/enter';
import { define, runs, runsOperation, withRange, withSelection } from './define';

function atRevision(command: Command): Command {
  return command.option('--ref <ref>', 'at this revision, not in the working tree');
}

export function defineQueryCommands(program: Command): void {
  runs(define(program, 'status', 'show what is checked out', 'status --json'), statusCommand);

  const plan = atRevision(
    define(program, 'plan', 'show what a selection would check out', 'plan --profile web --ref origin/main'),
  );
  plan.addOption(
    new Option(
      '--format <format>',
      '"paths" for actions/checkout, "projects" to run tasks for, or the job "matrix"',
    ).choices(Object.keys(PLAN_FORMATS)),
  );
  plan.option('--shards <n>', 'print a job matrix of up to N parts', Number);
  runsOperation(
    withSelection(plan),
    async () => (await import('../../features/query/describe-plan')).plan,
    ({ format, shards }: PlanOptions & { format?: keyof typeof PLAN_FORMATS }) =>
      PLAN_FORMATS[format ?? (shards === undefined ? 'text' : 'matrix')],
  );

  const map = atRevision(define(program, 'map', 'draw the repository as one HTML page', 'map --open'))
    .option('--out <file>', 'the file to write, in place of one in the git directory')
    .option('--open', 'show it in the browser');
  runs(withSelection(map), mapCommand);

  const exporting = define(
    program,
    'export',
    'write a selection as a tree that builds alone',
    'export --to web --docker --out context',
  )
    .option('--out <path>', 'a folder, a .tar or .tgz file, or - for standard output')
    .option('--ref <ref>', 'this commit, in place of HEAD')
    .option('--docker', 'split it into json/ for the install layer, and full/')
    .option('--no-lfs', 'export LFS files as pointers');
  runs(withSelection(exporting), exportCommand);

  runsOperation(
    define(program, 'why <project-or-path>', 'show what brought it here, or how to get it', 'why libs/ui'),
    async () => {
      const { why } = await import('../../features/query/why');
      return (options: CommonOptions & { 'project-or-path': string }) => why(options['project-or-path'], options);
    },
    showWhy,
  );

  runs(
    withRange(define(program, 'affected', 'list the projects that changes affect', 'affected --base origin/main')),
    affectedCommand,
  );

  const grep = define(
    program,
    'grep <pattern> [paths...]',
    'search all files, absent ones too',
    'grep -i "use client" apps',
  )
    .option('-i, --ignore-case', 'ignore letter case')
    .option('-F, --fixed-strings', 'take the pattern as plain text')
    .option('-E, --extended-regexp', 'take the pattern as an extended regular expression')
    .option('-w, --word-regexp', 'match whole words only')
    .option('-l, --files-with-matches', 'print only the names of the files');
  runsOperation(
    grep,
    async () => (await import('../../features/query/grep')).grep,
    (options: GrepOptions & { filesWithMatches?: boolean }) => showGrep(options.filesWithMatches),
  );

  const profiles = define(program, 'list-profiles', 'list the profiles', 'list-profiles --project ui');
  runs(atRevision(profiles.option('--project <name>', 'only those that check this project out')), listProfilesCommand);

  runs(atRevision(define(program, 'validate', 'check the config and all profiles', 'validate')), validateCommand);

  const audit = define(
    program,
    'audit <command...>',
    'run a command in a sparse and a full scratch tree, and compare',
    'audit --profile web -- nx test web',
  );
  withSelection(audit).option('--fix', 'write the missing folders into the profile or config').passThroughOptions();
  runsOperation(audit, async () => (await import('../../features/audit/audit')).audit, showAudit);

  const verify = define(program, 'verify', 'check that each planned file is on disk and is no LFS pointer', 'verify');
  runsOperation(verify, async () => (await import('../../features/query/verify')).verify, showVerify);
}
