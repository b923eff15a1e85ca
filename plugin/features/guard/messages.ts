// What the guard says, in the same words for every tool. Pure.
import type { Presence } from '../../core/presence/presence';
import { count, inlineList, shellWord } from '../../core/support/text';

/** Beyond this, a command that names each project is no help. */
const NAMED_AT_MOST = 6;

const STATES: Record<Presence['state'], string> = {
  absent: 'not checked out',
  partial: 'only partly checked out',
  testable: 'checked out without what housekeeping needs',
  buildable: 'checked out without what the tests need',
};

/** A command that needs what is not here. */
export interface Shortfall {
  /** Empty where only files outside the projects are missing. */
  lacking: readonly Presence[];
  /** As in "so its pack was stopped". */
  what: string;
  /** The command that the user has typed, where that is known. */
  typed?: readonly string[];
  /** Set where the command may read any file, so that to keep some projects is no cure. */
  readsAnything?: boolean;
  /** Set where it was stopped on suspicion, since the graph file has no targets. */
  hasOldGraph?: boolean;
  /** False where nothing can be left out. `by flag` is for a runner that would cache a skipped task as a success. */
  canSkip?: false | 'by flag';
}

/** What a loan would bring, and whether there is still time for one. */
export interface Price {
  projects: number;
  files: number;
  canBorrow: boolean;
}

function causeOf({ lacking }: Shortfall): string {
  const [first, ...others] = lacking;
  if (!first) return 'some folders are not checked out';
  const state = others.every((other) => other.state === first.state) ? first.state : 'absent';
  const names = lacking.map(({ name }) => name).sort();
  return `${inlineList(names, 8)} ${others.length === 0 ? 'is' : 'are'} ${STATES[state]}`;
}

/** `checkout` starts the command that changes the selection, which a plugin has under its own name. */
export function stopMessage(shortfall: Shortfall, checkout = 'monosparse checkout'): string {
  const { lacking, what, typed, readsAnything, canSkip, hasOldGraph } = shortfall;
  const command = typed?.map(shellWord).join(' ') ?? 'COMMAND';
  const canKeep =
    !readsAnything && lacking.length <= NAMED_AT_MOST && lacking.every(({ state }) => state !== 'partial');
  const skip = canSkip ? `monosparse run --only-present -- ${command}` : `${checkout} --absent-tasks skip`;
  const lines = [
    `monosparse: ${causeOf(shortfall)}, so ${what} was stopped.`,
    hasOldGraph && '  The graph file is too old to tell which tasks those have. To renew it: monosparse graph --update',
    `  To borrow what it needs: monosparse run -- ${command}`,
    canSkip !== false && `  To run on just what is here: ${skip}`,
    canKeep && `  To keep that: ${checkout} ${lacking.map(({ name }) => `--to ${shellWord(name)}`).join(' ')}`,
  ];
  return lines.filter(Boolean).join('\n');
}

export function skipMessage(shortfall: Shortfall, hasRun: boolean): string {
  return `monosparse: ${causeOf(shortfall)}, so ${shortfall.what} ${hasRun ? 'ran on just what is here' : 'was left out'}.`;
}

export function question(shortfall: Shortfall, { projects, files, canBorrow }: Price): string {
  const price = `${count(projects, 'project')} and ${count(files, 'file')} more`;
  return [
    `monosparse: ${causeOf(shortfall)}. For a full clone's result, ${shortfall.what} needs ${price}.`,
    ...(canBorrow ? ['  b  borrow them until the next "monosparse sync"'] : []),
    '  s  skip them, and run on just what is here',
    `Press ${canBorrow ? 'b or s' : 's'}, as a capital to have this worktree remember it. Any other key stops. `,
  ].join('\n');
}

/** What follows the failure of an absent member's install script, which a plain install runs. */
export function installHint({ name }: Presence, script: string): string {
  return `monosparse: ${name} is not checked out. If that is why its "${script}" failed, run "monosparse install", which installs just the selection.`;
}
