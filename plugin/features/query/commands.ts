// The commands that only look.
import { RANGE_FLAGS, REF_FLAG, selectionFlags } from '../../core/commands/shared-flags';
import { flag, presented, type CommandSpec } from '../../core/commands/spec';
import type { CommonOptions } from '../../core/worktree/enter';
import type { PlanOptions } from './describe-plan';
import type { GrepOptions } from './grep';
import { showStatus } from './status-text';
import { PLAN_FORMATS, showAffected, showGrep, showProfiles, showValidation, showVerify, showWhy } from './text';

export const QUERY_COMMANDS: readonly CommandSpec[] = [
  {
    usage: 'status',
    help: 'show what is checked out',
    example: 'status --json',
    plugins: ['nx', 'rush'],
    run: presented(async () => (await import('./status')).status, showStatus),
  },
  {
    usage: 'plan',
    help: 'show what a selection would check out',
    example: 'plan --profile web --ref origin/main',
    flags: [
      REF_FLAG,
      flag('--format <format>', '"paths" for actions/checkout, "projects" to run tasks for, or the job "matrix"', {
        choices: Object.keys(PLAN_FORMATS),
      }),
      flag('--shards <n>', 'print a job matrix of up to N parts', { type: 'number' }),
      ...selectionFlags(),
    ],
    run: presented(
      async () => (await import('./describe-plan')).plan,
      ({ format, shards }: PlanOptions & { format?: keyof typeof PLAN_FORMATS }) =>
        PLAN_FORMATS[format ?? (shards === undefined ? 'text' : 'matrix')],
    ),
  },
  {
    usage: 'why <project-or-path>',
    help: 'show what brought it here, or how to get it',
    example: 'why libs/ui',
    run: presented(async () => {
      const { why } = await import('./why');
      return (options: CommonOptions & { 'project-or-path': string }) => why(options['project-or-path'], options);
    }, showWhy),
  },
  {
    usage: 'affected',
    help: 'list the projects that changes affect',
    example: 'affected --base origin/main',
    flags: RANGE_FLAGS,
    plugins: ['nx', 'rush'],
    run: presented(async () => (await import('./affected')).affected, showAffected),
  },
  {
    usage: 'grep <pattern> [paths...]',
    help: 'search all files, absent ones too',
    example: 'grep -i "use client" apps',
    flags: [
      flag('-i, --ignore-case', 'ignore letter case'),
      flag('-F, --fixed-strings', 'take the pattern as plain text'),
      flag('-E, --extended-regexp', 'take the pattern as an extended regular expression'),
      flag('-w, --word-regexp', 'match whole words only'),
      flag('-l, --files-with-matches', 'print only the names of the files'),
    ],
    run: presented(
      async () => (await import('./grep')).grep,
      (options: GrepOptions & { filesWithMatches?: boolean }) => showGrep(options.filesWithMatches),
    ),
  },
  {
    usage: 'list-profiles',
    help: 'list the profiles',
    example: 'list-profiles --project ui',
    flags: [flag('--project <name>', 'only those that check this project out', { nx: 'forProject' }), REF_FLAG],
    plugins: ['nx', 'rush'],
    run: presented(async () => (await import('./profiles')).listProfiles, showProfiles),
  },
  {
    usage: 'validate',
    help: 'check the config and all profiles',
    example: 'validate',
    flags: [REF_FLAG],
    plugins: ['nx'],
    run: presented(async () => (await import('./profiles')).validate, showValidation),
  },
  {
    usage: 'verify',
    help: 'check that each planned file is on disk and is no LFS pointer',
    example: 'verify',
    run: presented(async () => (await import('./verify')).verify, showVerify),
  },
];
