import { explain } from '../support/errors';
import type { Repository } from './repository';

/** One command's use of a worktree. */
export interface Session {
  repo: Repository;
  /** Shown with the command's result. */
  warnings: string[];
  /** The command, once it holds the worktree's lock. */
  command?: string;
  /** Set where none of the repository's code may run, so that Nx and Rush are never asked. */
  runsNoTools?: boolean;
  /** Set in the hook of a Git command that has just left work outside the checkout. */
  isAfterGit?: boolean;
}

export function withoutTools(session: Session): Session {
  return { ...session, runsNoTools: true };
}

/** Shows a notice now, so that the user sees it even if the command fails later. */
export function sayAtOnce({ repo, warnings }: Session, text: string): void {
  if (repo.git.context.onEvent) repo.git.context.onEvent({ type: 'notice', text });
  else warnings.push(text);
}

/** Runs a step whose failure should not fail the command. */
export async function orWarn(warnings: string[], what: string, run: () => unknown): Promise<void> {
  try {
    await run();
  } catch (error) {
    warnings.push(`${what}: ${explain(error)}`);
  }
}
