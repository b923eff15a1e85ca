// Submodules go through the same flow as the repository around them.
import { locateCommit } from '../git/history';
import { isPopulated } from '../git/repository';
import type { Repository } from '../git/repository';
import { commitRevision } from '../git/revision';
import type { Git } from '../git/run';
import { asGitMatches, currentLayout } from '../git/sparse';
import {
  cloneSubmodule,
  holdsIgnoredFiles,
  isSubmodulePopulated,
  openSubmodule,
  removeSubmodule,
} from '../git/submodules';
import { readTree } from '../git/trees';
import { Layout } from '../planning/layout';
import type { TreeEntry } from '../planning/tree';
import { readText, removeEmptyFolders } from '../support/disk';
import { MonosparseError } from '../support/errors';
import type { Change, Goal } from './goal';
import { stateFile } from './journal';
import { orWarn, withLock } from './session';
import type { Session } from './session';

/** The flow itself, handed in because it calls this file. */
export type Flow = (session: Session, goal: Goal, options: { dryRun?: boolean }) => Promise<{ changed: boolean }>;

export class Submodules {
  /** Those that the layout takes and that are not on disk yet. */
  public readonly entering: readonly TreeEntry[];
  public added = false;
  private readonly staying: readonly TreeEntry[];

  public constructor(
    private readonly session: Session,
    private readonly goal: Goal,
    private readonly change: Change,
    private readonly flow: Flow,
  ) {
    const taken = goal.tree.submodules().filter((entry) => change.layout.holdsWhole(entry.path));
    this.staying = taken.filter((entry) => isSubmodulePopulated(session.repo, entry.path));
    this.entering = goal.initSubmodules ? taken.filter((entry) => !this.staying.includes(entry)) : [];
  }

  /** Throws the refusal of any submodule, before anything has changed. Gives whether one has to change. */
  public async guard(): Promise<boolean> {
    let changed = false;
    for (const entry of this.staying) {
      const check = async (): Promise<void> => {
        if (await this.align(entry, true)) changed = true;
      };
      await (this.goal.keepsWork?.(entry.path)
        ? orWarn(this.session.warnings, `${entry.path} is left as it is`, check)
        : check());
    }
    return changed;
  }

  /** `git` sees the index as it is about to be. A failure takes the new submodules away again. */
  public async add(git: Git): Promise<void> {
    const repo = { ...this.session.repo, git };
    try {
      for (const entry of this.entering) {
        if (!(await cloneSubmodule(repo, entry.path))) continue;
        await this.align(entry, false);
        this.added = true;
      }
    } catch (error) {
      const calm = { ...repo, git: git.with({ signal: undefined }) };
      for (const { path } of this.entering) {
        if (isSubmodulePopulated(repo, path)) await orWarn([], path, () => removeSubmodule(calm, path));
      }
      throw error;
    }
  }

  public async settle(): Promise<void> {
    const { repo, warnings } = this.session;
    for (const entry of this.staying) {
      await orWarn(warnings, `${entry.path} is left as it is`, () => this.align(entry, false));
    }
    for (const path of this.change.leavingSubmodules) {
      await orWarn(warnings, `${path} stays on disk`, async () => {
        if (await holdsIgnoredFiles(repo, path)) {
          return void warnings.push(`The submodule ${path} stays on disk, since it holds ignored files.`);
        }
        await removeSubmodule(repo, path);
        // To Git a submodule is a file of its parent folder, so there its empty folder has to stay.
        if (!this.change.layout.holds(path)) removeEmptyFolders(repo.root, path);
      });
    }
  }

  /** A submodule follows the recorded commit only if it was at the one recorded before. */
  private async commitFor(inner: Repository, entry: TreeEntry): Promise<string> {
    const { repo } = this.session;
    const { commit } = inner.head;
    if (commit === entry.oid) return commit;
    const { cameFrom } = this.goal;
    const recorded =
      cameFrom && (await repo.git.optional(['rev-parse', '--verify', '--quiet', `${cameFrom}:${entry.path}`]));
    return commit && isPopulated(inner) && commit !== recorded ? commit : (await locateCommit(inner, entry.oid)).commit;
  }

  private async align(entry: TreeEntry, dryRun: boolean): Promise<boolean> {
    const { goal, session } = this;
    return withLock(
      { repo: await openSubmodule(session.repo, entry.path), warnings: dryRun ? [] : session.warnings },
      goal.command,
      async (inner) => {
        const { repo } = inner;
        const isNarrowed = goal.narrowed?.has(entry.path) ?? false;
        // A selection made inside the submodule stands, unless the goal narrows it.
        const state = readText(stateFile(repo));
        const current = currentLayout(repo);
        const keepsPatterns =
          !isNarrowed && (state !== undefined || goal.keepsPatterns === true || current?.mode !== 'cone');
        const commit = await this.commitFor(repo, entry);
        const moves = commit !== repo.head.commit || !isPopulated(repo);
        if (keepsPatterns && !moves && goal.lfs !== 'refill' && !repo.config.subsections('submodule', 'url').length) {
          return false;
        }
        const tree = await readTree(repo, commit);
        const narrow = goal.narrowed?.get(entry.path)?.(commitRevision(repo, commit, tree), inner.warnings);
        const layout =
          narrow && !narrow.holdsWhole('')
            ? asGitMatches(repo, narrow)
            : ((keepsPatterns ? current : undefined) ?? Layout.FULL);
        const target = moves ? { move: { from: repo.head, to: { commit } } } : undefined;
        const { command, lfs, initSubmodules } = goal;
        const keepsWork = (path: string): boolean => goal.keepsWork?.(`${entry.path}/${path}`) ?? false;
        try {
          return (
            await this.flow(
              inner,
              {
                command,
                commit,
                tree,
                target,
                cameFrom: target?.move.from.commit,
                layout,
                keepsPatterns,
                state,
                lfs,
                initSubmodules,
                keepsWork,
              },
              { dryRun },
            )
          ).changed;
        } catch (error) {
          if (!(error instanceof MonosparseError)) throw error;
          const paths = error.paths.map((path) => `${entry.path}/${path}`);
          throw new MonosparseError(
            error.exitCode,
            `In the submodule ${entry.path}: ${error.message}`,
            error.hint,
            paths,
          );
        }
      },
    );
  }
}
