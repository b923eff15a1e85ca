// The variables by which one of our processes tells those that it starts what has been settled.

/** The folders whose scripts the guard has let start, joined as in PATH, or `*` for all. */
export const ALLOW_VARIABLE = 'MONOSPARSE_ALLOW';
/** Stands among the allowed folders once the guard has judged a task runner's command line. */
export const RUNNER_ALLOWED = 'runner';
/** Set where a caller has chosen to skip what is absent, and will itself say what that was. */
export const SKIP_VARIABLE = 'MONOSPARSE_SKIPS';
/** Set while a caller is going to name the cure of a failure, so that it is named once. */
export const HINT_VARIABLE = 'MONOSPARSE_HINTS';
/** The terminal of the Git command whose hook is running. A hook manager may give its commands another, which nobody sees. */
export const TERMINAL_VARIABLE = 'MONOSPARSE_TERMINAL';

/** The id of a Node process that has handed its own command over to the guard, and only waits for the end of that. */
export const FRONT_VARIABLE = 'MONOSPARSE_FRONT';

/** For a tool that is only asked what it would run. The guard would otherwise ask it the same, without end. */
export const UNGUARDED: NodeJS.ProcessEnv = { [ALLOW_VARIABLE]: '*' };
