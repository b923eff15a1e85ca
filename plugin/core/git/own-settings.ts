// What we keep in a repository's Git config.

/** Left by `clone`: `src` when it made the folder around the worktree too, else `root`. */
export const ENLISTMENT_SETTING = 'monosparse.enlistment';
/** Marks a clone that needs no migration. From then on, a value that the migration would remove is the user's own. */
export const MIGRATED_SETTING = 'monosparse.mended';
/** Marks a clone made with `--ci`. */
export const CI_SETTING = 'monosparse.ci';
/** Left by `hooks uninstall`, so that the next command does not put them back. */
export const HOOKS_SETTING = 'monosparse.hooks';
/** The user's own: false lets a commit through unchecked. */
export const CHECK_SETTING = 'monosparse.checkCommits';
/** Left by `ci`: the job's commit and its base, with a space between. */
export const JOB_SETTING = 'monosparse.job';
/** Left by `ci`: an empty commit, which stands in where a job has no base. Against it every file has changed. */
export const NO_BASE_SETTING = 'monosparse.noBase';

/** Names the program that Git asks which files have changed. */
export const MONITOR_SETTING = 'core.fsmonitor';
/**
 * Our value of that setting, which Git runs as shell code at the root of a worktree. It names no path of this machine,
 * so it holds in a clone that is moved, and in a worktree to which `git worktree add` has copied it.
 */
export const MONITOR_COMMAND =
  'monitor=${GIT_DIR:-.git}; [ ! -f "$monitor/commondir" ] || monitor=$monitor/../..; monitor=$monitor/monosparse/monitor; [ -f "$monitor" ] && . "$monitor"';
