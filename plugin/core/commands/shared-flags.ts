// The flags that several commands take.
import { ABSENT_TASKS } from '../model/selection';
import { flag, listFlag, type Flag } from './spec';

export const JSON_FLAG: Flag = flag('--json', 'print the result as JSON');
export const QUIET_FLAG: Flag = flag('-q, --quiet', 'print no progress or summary');
export const VERBOSE_FLAG: Flag = flag('--verbose', 'show each Git call');

export const SELECTOR_FLAGS: readonly Flag[] = [
  listFlag('-t, --to <project>', 'a project and all that it depends on'),
  listFlag('-T, --to-except <project>', 'all that a project depends on, without it'),
  listFlag('--from <project>', 'a project, all that depends on it, and what those need'),
  listFlag('-o, --only <project>', 'a project alone'),
  listFlag('--impacted-by <project>', 'a project and all that depends on it'),
  listFlag('--impacted-by-except <project>', 'all that depends on a project, without it'),
  listFlag('--to-version-policy <name>', 'as --to, for the projects of a version policy', { nx: false }),
  listFlag('--from-version-policy <name>', 'as --from, for the projects of a version policy', { nx: false }),
  listFlag('--subspace <name>', 'the projects of a Rush subspace', { nx: false }),
];

export const RANGE_FLAGS: readonly Flag[] = [
  flag('--base <ref>', 'the branch to compare with'),
  flag('--head <ref>', 'compare this commit, not the working tree'),
];

/** `range` are the flags that say what `--affected` compares. */
export const selectionFlags = (range = RANGE_FLAGS): Flag[] => [
  listFlag('-p, --profile <name>', 'replace the selection with this profile'),
  listFlag('--add-profile <name>', 'add a profile to the selection'),
  listFlag('--remove-profile <name>', 'take a profile out of the selection'),
  flag('--no-profile', 'start from an empty selection', { key: 'noProfile' }),
  ...SELECTOR_FLAGS,
  flag('--affected', 'the changed projects, their dependents, and what those need'),
  ...range,
  listFlag('--folder <dir>', 'a plain folder'),
  listFlag('--drop <project>', 'take a project, selector, folder or profile out'),
  flag('--shard <i/n>', 'the I-th of N parts of the projects, with what it needs'),
  listFlag('--manifest <file>', 'a list of files and folders, one a line'),
  flag('--lean', 'from now on, keep only what the tools need of other projects'),
  flag('--no-lean', "from now on, keep every project's top-level files and fixtures"),
];

export const ABSENT_TASKS_FLAG: Flag = flag(
  '--absent-tasks <what>',
  'from now on, what becomes of a task that needs absent projects',
  { choices: ABSENT_TASKS },
);
export const INSTALL_FLAG: Flag = flag('--install', 'then install the packages that the selection needs');
export const REF_FLAG: Flag = flag('--ref <ref>', 'at this revision, not in the working tree');

export const TUNING_FLAGS: readonly Flag[] = [
  flag('--skip-git-config', "leave Git's settings as they are"),
  listFlag('--opt-in <name>', 'also apply index-v4, skip-hash or line-endings'),
];
