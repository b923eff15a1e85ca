// Whether a script or a task runner may start. Every front ends up here.
import * as path from 'node:path';
import { privatePath } from '../../core/git/repository';
import type { AbsentTasks } from '../../core/model/selection';
import { filesToBorrow } from '../../core/plan/borrowed-files';
import { isTaskBlocked } from '../../core/presence/presence';
import { isSamePlace, pathInside } from '../../core/support/disk';
import { unique } from '../../core/support/text';
import { RUNNER_ALLOWED, SKIP_VARIABLE } from '../../core/support/variables';
import type { Workspace } from '../../core/workspace/tool';
import { readSelection } from '../../core/worktree/state';
import { managerOfProgram } from '../../tools/managers/detect';
import { findLack, touchedBy } from './command-needs';
import { askedScript, callerOfScript, runnerCommand, scriptIn, taskIn, type Script } from './invocation';
import { question, type Price, type Shortfall } from './messages';
import { isAllowed, type Guard, type GuardedMember } from './record';
import { INSTALL_EVENTS } from './shim';
import { askOnce, jobAtTerminal } from './terminal';

/** Opens the workspace as seen from a folder, which takes longer than all the rest. */
export type OpenWorkspace = (cwd: string) => Promise<Workspace>;

/** A command that needs what is not here. `typed` was typed in `cwd`. */
export interface Blocked extends Shortfall {
  typed: readonly string[];
  cwd: string;
  /** Set for a member's script. Skipping leaves such a script out, while any other command runs on what is here. */
  member?: GuardedMember;
  /** Set where other work of the same command is under way, so that it is too late to borrow. */
  isMidway: boolean;
}

const workspaceFolder = ({ root, record }: Guard): string => path.join(root, record.workspace);

/** `git commit -a` holds the lock of the index while its hooks run, and a script of the root may have started others. */
function isInsideOtherWork(guard: Guard): boolean {
  const { GIT_INDEX_FILE: index, npm_lifecycle_event: event = '' } = process.env;
  return Boolean(index?.endsWith('.lock')) || INSTALL_EVENTS.includes(event) || isAllowed(workspaceFolder(guard));
}

function scriptCommand(guard: Guard, { name = '', args }: Script, flags: readonly string[] = []): string[] {
  const { manager } = guard.record;
  const agent = managerOfProgram(process.env.npm_config_user_agent?.split('/')[0])?.program;
  if (manager?.front === 'member shell') return [manager.program, name];
  const program = agent ?? manager?.program ?? 'npm';
  return [
    program,
    'run',
    name,
    ...(managerOfProgram(program)?.scripts.hidesWords ? [...flags, ...(args.length > 0 ? ['--'] : [])] : []),
    ...args,
  ];
}

function memberScript(guard: Guard, member: GuardedMember, script: Script): Blocked | undefined {
  const { name } = script;
  const { NX_TASK_TARGET_PROJECT: project, NX_TASK_TARGET_TARGET: target } = process.env;
  // Nx's tasks were judged before the run, where it was known which of them are steps of a build.
  const isJudged =
    member.state === 'buildable' && project === member.name && target === name && guard.record.tool === 'nx';
  const mayRun =
    (isJudged || !isTaskBlocked(member, name, guard.record.tool)) && !member.testingBuilds.includes(name ?? '');
  if (mayRun || (member.canInstall && INSTALL_EVENTS.includes(name ?? ''))) return undefined;
  const { typed, keepsResults } = callerOfScript();
  const flags = process.env.npm_config_workspaces === 'true' ? ['--workspaces'] : ['-w', member.name];
  const folder = path.join(guard.root, member.root);
  const own = name === undefined ? ['COMMAND'] : scriptCommand(guard, askedScript(folder, script), flags);
  return {
    lacking: [member],
    what: name === undefined ? 'the command in it' : `its script "${name}"`,
    typed: typed ?? own,
    cwd: process.env.INIT_CWD ?? process.cwd(),
    member,
    isMidway: keepsResults || name === undefined || isInsideOtherWork(guard),
    ...(keepsResults && { canSkip: 'by flag' }),
  };
}

async function rootScript(guard: Guard, script: Script, open: OpenWorkspace): Promise<Blocked | undefined> {
  const { name, args } = script;
  if (name === undefined) return undefined;
  const cwd = workspaceFolder(guard);
  const lack = await findLack(await open(cwd), guard.record, ['npm', 'run', name, '--', ...args]);
  if (!lack) return undefined;
  const { keepsResults } = callerOfScript();
  return {
    ...lack,
    what: `the root's script "${name}"`,
    typed: scriptCommand(guard, askedScript(cwd, script)),
    cwd,
    isMidway: keepsResults || isInsideOtherWork(guard),
    ...(keepsResults && { canSkip: false }),
  };
}

async function runnerStart(guard: Guard, words: readonly string[], open: OpenWorkspace): Promise<Blocked | undefined> {
  const typed = runnerCommand(words);
  const lack = await findLack(await open(process.cwd()), guard.record, typed);
  const what = `"${typed.slice(0, 2).join(' ')}"`;
  return lack && { ...lack, what, typed, cwd: process.cwd(), isMidway: isInsideOtherWork(guard) };
}

/** Undefined where the command may start. `subject` is the folder of its package, or RUNNER_ALLOWED. */
export async function findBlocked(
  guard: Guard,
  subject: string,
  words: readonly string[],
  open: OpenWorkspace,
): Promise<Blocked | undefined> {
  if (subject === RUNNER_ALLOWED) return runnerStart(guard, words, open);
  const script = scriptIn(subject, words);
  if (isSamePlace(subject, workspaceFolder(guard))) return rootScript(guard, script, open);
  const member = guardedMember(guard, subject);
  return member && memberScript(guard, member, { ...script, name: script.name ?? taskIn(subject, words) });
}

export function guardedMember({ root, record }: Guard, folder: string): GuardedMember | undefined {
  const inside = pathInside(root, folder);
  return record.members.find((member) => member.root === inside);
}

/** What `run` would borrow for the command. A manager that takes several members has started on the others by now. */
async function priceOf(blocked: Blocked, workspace: Workspace): Promise<Price> {
  const touched = await touchedBy(workspace, await workspace.tool.readCommand?.(workspace, blocked.typed));
  const names = touched === 'everything' ? touched : unique(touched.map(({ project }) => project));
  const selection = readSelection(workspace);
  const files = selection ? await filesToBorrow(workspace, selection, names) : [];
  const { graph } = await workspace.projects();
  const owners = unique(files.map((file) => graph.ownerOf(file))).filter((owner) => owner && owner.root !== graph.root);
  const takesOthers =
    blocked.member !== undefined &&
    names !== 'everything' &&
    names.length > 1 &&
    !managerOfProgram(blocked.typed[0])?.scripts.isSerial;
  return { projects: owners.length, files: files.length, canBorrow: !blocked.isMidway && !takesOthers };
}

export interface Decision {
  action: Exclude<AbsentTasks, 'ask'>;
  /** Set where the user has asked the worktree to do so from now on. */
  isToRemember?: boolean;
}

const KEYS: Partial<Record<string, Decision['action']>> = { b: 'borrow', s: 'skip' };

/** Applies `absentTasks`. */
export async function decide(guard: Guard, blocked: Blocked, open: OpenWorkspace): Promise<Decision> {
  const policy = process.env[SKIP_VARIABLE] ? 'skip' : guard.record.policy;
  const canSkip = blocked.canSkip === undefined;
  if (policy === 'skip' && canSkip) return { action: policy };
  const job = policy === 'ask' && canSkip ? jobAtTerminal() : undefined;
  if (!job && (policy !== 'borrow' || blocked.isMidway)) return { action: 'stop' };
  const price = async (): Promise<Price> => priceOf(blocked, await open(blocked.cwd));
  const ask = async (): Promise<string> => question(blocked, await price());
  const key = job ? await askOnce(privatePath(guard, 'questions'), job, ask) : 'b';
  const action = KEYS[key.toLowerCase()] ?? 'stop';
  const isTooLate = action === 'borrow' && (blocked.isMidway || (blocked.member && !(await price()).canBorrow));
  return isTooLate ? { action: 'stop' } : { action, isToRemember: /[BS]/.test(key) };
}
