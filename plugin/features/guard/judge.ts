// What the guard's fronts run, as `monosparse guard SUBJECT PROGRAM ARGUMENTS`: it judges the command, and then runs it.
import * as path from 'node:path';
import type { AbsentTasks } from '../../core/model/selection';
import { writeAtomically } from '../../core/support/disk';
import { runInForeground } from '../../core/support/foreground';
import { worktreeAround } from '../../core/support/sparse-probe';
import { remembered } from '../../core/support/values';
import { HINT_VARIABLE, RUNNER_ALLOWED, SKIP_VARIABLE } from '../../core/support/variables';
import { withWorkspaceForTool } from '../../core/workspace/open-workspace';
import type { Workspace } from '../../core/workspace/tool';
import { exclusively, readOnly, type CommonOptions, type Outcome } from '../../core/worktree/enter';
import { stateFile } from '../../core/worktree/journal';
import { readSelection, renderState } from '../../core/worktree/state';
import { runnerCommand, startsRunner } from './invocation';
import { installHint, skipMessage, stopMessage } from './messages';
import { allowing, type Guard } from './record';
import { intactGuard, repairGuard } from './update';
import { commandVariables } from './variables';
import { decide, findBlocked, guardedMember, type Blocked, type OpenWorkspace } from './verdict';

export interface GuardResult extends Outcome {
  exitCode: number;
  /** What to say once the command has ended. */
  message?: string;
}

async function guardAt(options: CommonOptions): Promise<Guard | undefined> {
  const place = worktreeAround(path.resolve(options.cwd ?? '.'));
  return (place && intactGuard(place)) ?? readOnly(options, (session) => repairGuard(session));
}

/** Without Git, as in a container image, or with a selection that cannot be planned, a plugin goes by the disk alone. */
export function guardForPlugin(cwd: string): Promise<Guard | undefined> {
  return guardAt({ cwd }).catch(() => undefined);
}

function remember(options: CommonOptions, absentTasks: AbsentTasks): Promise<void> {
  return exclusively(options, 'guard', (session) => {
    const selection = readSelection(session);
    if (selection) writeAtomically(stateFile(session.repo), renderState({ ...selection, absentTasks }));
    return Promise.resolve();
  });
}

/** Runs the command. `settled` has the variables that keep it from being judged again while it lasts. */
async function start(options: CommonOptions, words: readonly string[], settled: NodeJS.ProcessEnv): Promise<number> {
  const { MONOSPARSE_NODE_OPTIONS: nodeOptions } = process.env;
  const guard = await guardAt(options);
  const env = {
    NODE_OPTIONS: nodeOptions ? nodeOptions.slice('='.length) : undefined,
    MONOSPARSE_NODE_OPTIONS: undefined,
    ...commandVariables(guard),
    ...settled,
  };
  options.onEvent?.({ type: 'progress', text: '' });
  const exitCode = await runInForeground(words, { cwd: '.', env });
  // The command may have run an install, which takes the guard's files.
  if (guard) intactGuard(guard);
  return exitCode;
}

/** Borrows what a command needs, or leaves out what is absent, as `run` does. `run` imports the guard, so it is handed in. */
type PrepareRun = (
  options: CommonOptions & { command: readonly string[]; onlyPresent?: boolean },
) => Promise<Outcome & { words?: readonly string[]; release: () => void }>;

/** A task runner is told which projects to leave out, so that it caches nothing for them. */
async function skip(
  options: CommonOptions,
  blocked: Blocked,
  subject: string,
  words: readonly string[],
  prepareRun: PrepareRun,
): Promise<GuardResult> {
  const isLeftOut = blocked.member !== undefined && blocked.member.state !== 'partial';
  // Where a script is seen only at its first program, that may be the runner.
  const isRunner = subject === RUNNER_ALLOWED || (!isLeftOut && startsRunner(words));
  const command = runnerCommand(words);
  const runner = isRunner
    ? await prepareRun({ ...options, cwd: '.', command, onlyPresent: true }).catch(() => undefined)
    : undefined;
  runner?.release();
  const rest = isLeftOut ? undefined : runner ? runner.words : words;
  const allowed = isRunner ? [subject, RUNNER_ALLOWED] : [subject];
  const exitCode = rest ? await start(options, rest, { ...allowing(...allowed), [SKIP_VARIABLE]: '1' }) : 0;
  const message = process.env[SKIP_VARIABLE] ? undefined : skipMessage(blocked, rest !== undefined);
  return { exitCode, message, warnings: [] };
}

/** `subject` is the folder of the package whose script is starting, or RUNNER_ALLOWED. With no words, this only repairs the guard. */
export async function guardCommand(
  subject: string,
  words: readonly string[],
  events: CommonOptions,
  prepareRun: PrepareRun,
): Promise<GuardResult> {
  const options = { ...events, cwd: subject === RUNNER_ALLOWED ? '.' : subject };
  const guard = await guardAt(options);
  if (words.length === 0) return { exitCode: 0, warnings: [] };
  const opened = new Map<string, Promise<Workspace>>();
  const open: OpenWorkspace = (cwd) =>
    remembered(opened, cwd, () => withWorkspaceForTool({ ...events, cwd }, (found) => Promise.resolve(found)));
  const blocked = guard && (await findBlocked(guard, subject, words, open));
  if (!guard || !blocked) {
    const member = guard && guardedMember(guard, subject);
    const exitCode = await start(options, words, member ? allowing(subject) : allowing(subject, RUNNER_ALLOWED));
    const script = process.env.npm_lifecycle_event ?? '';
    const mayLackFiles = member?.state === 'absent' && exitCode > 0 && exitCode <= 128 && !process.env[HINT_VARIABLE];
    return { exitCode, message: mayLackFiles ? installHint(member, script) : undefined, warnings: [] };
  }
  const { action, isToRemember } = await decide(guard, blocked, open);
  if (isToRemember) await remember(options, action);
  if (action === 'stop') {
    return { exitCode: 1, message: stopMessage(blocked, guard.record.checkoutCommand), warnings: [] };
  }
  if (action === 'skip') return skip(options, blocked, subject, words, prepareRun);
  const { release, warnings } = await prepareRun({ ...events, cwd: blocked.cwd, command: blocked.typed });
  return { exitCode: await start(options, words, allowing(subject, RUNNER_ALLOWED)).finally(release), warnings };
}
