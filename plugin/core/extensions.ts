// What the core needs of the layers above it. It imports none of them, so entry/assemble.ts hands them in.
import type { Change } from './change/change';
import type { Repository } from './git/repository';
import type { Tool } from './workspace/tool';

export interface Toolbox {
  /** Tried in order. */
  tools: readonly Tool[];
  /** The tool for a repository that no other tool recognizes. */
  fallback: Tool;
  /** The names of the package managers' lockfiles. */
  lockfiles: readonly string[];
}

/** A feature that keeps files or notes of its own in step with the checkout. */
export interface ChangeObserver {
  /** The feature's untracked files at or inside these paths. They are no local work, and give way to a change. */
  filesAt?(repo: Repository, paths: readonly string[]): string[];
  beforeChange?(change: Change): Promise<void> | void;
  /** The change has landed by then, so this must not fail. */
  afterChange?(change: Change): Promise<void>;
  /** Where scripts of absent projects cannot be stopped, for the summary. */
  unguarded?(repo: Repository): string | null;
}

/** Both are loaded on use, since a hook that finds nothing to do needs neither. */
interface Extensions {
  toolbox(): Promise<Toolbox>;
  observers(): Promise<readonly ChangeObserver[]>;
}

let provided: Extensions | undefined;

export function provideExtensions(given: Extensions): void {
  provided = given;
}

export function extensions(): Extensions {
  if (!provided) throw new Error('An entry point must import entry/assemble.ts first.');
  return provided;
}
