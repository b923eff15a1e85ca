// What changed since a merge base, for `--affected` and `git:REF`.
import { diffTrees } from '../git/diffs';
import { fetchBranch, locateCommit, mergeBase } from '../git/history';
import { prefetch, prefetchTrees, readBlobs } from '../git/objects';
import { CI_SETTING, JOB_SETTING } from '../git/own-settings';
import { resolveCommit } from '../git/refs';
import { asRemoteBranch, defaultRemote, remoteDefaultBranch, upstreamOf } from '../git/remotes';
import { orWarn } from '../git/session';
import { localWork } from '../git/status';
import type { AffectedRange } from '../model/selection';
import { readOne } from '../revision/revision';
import { badInput } from '../support/errors';
import { sortedUnique } from '../support/text';
import type { ChangeSet } from '../workspace/projects';
import type { Workspace } from '../workspace/tool';

/** `uncommitted` says how much of the working tree counts. */
async function changesSince(
  workspace: Workspace,
  base: string,
  head: string,
  uncommitted: 'none' | 'staged' | 'all',
): Promise<ChangeSet> {
  const { repo, revision } = workspace;
  if (base === head) {
    const counted = uncommitted === 'none' ? 'nothing counts' : 'only uncommitted work counts';
    workspace.warnings.push(
      `The base is the head itself (${head.slice(0, 10)}), so ${counted} as changed. For a push, give the commit before it as the base, as "monosparse ci" does.`,
    );
  }
  await prefetchTrees(repo, [base, head]);
  const [committed, work] = await Promise.all([
    diffTrees(repo.git, base, head),
    uncommitted === 'none' ? [] : localWork(repo.git),
  ]);
  const local = work.filter((item) => uncommitted === 'all' || item.kind === 'staged');
  const files = [
    ...committed.map(({ path, status }) => ({ path, isDeleted: status === 'D', isUnstaged: false })),
    ...local.map(({ path, kind, staged }) => ({
      path,
      isDeleted: kind === 'deleted' || (kind === 'staged' && !staged),
      isUnstaged: kind !== 'staged',
    })),
  ];
  const blobAt = async (commit: string, file: string): Promise<Buffer | undefined> => {
    const oid = await repo.git.optional(['rev-parse', '--verify', '--quiet', `${commit}:${file}`]);
    if (oid) await prefetch(repo, [oid]);
    return oid ? (await readBlobs(repo.git, [oid]))[0] : undefined;
  };
  return {
    base,
    head,
    files,
    isWorkingTree: uncommitted !== 'none' && revision.isWorkingTree,
    readBoth: async (file) => [
      await blobAt(base, file),
      await (uncommitted === 'none' ? blobAt(head, file) : readOne(revision, file)),
    ],
  };
}

async function defaultBase(workspace: Workspace): Promise<string> {
  const { repo } = workspace;
  const configured = workspace.settings.defaultBase ?? (await workspace.projects()).defaultBase;
  if (configured) return configured;
  const remote = defaultRemote(repo);
  const branch = remote && (await remoteDefaultBranch(repo, remote));
  if (branch) return `${remote}/${branch}`;
  for (const name of ['main', 'master']) if (await resolveCommit(repo.git, name)) return name;
  throw badInput('There is no branch to compare with.', 'Pass --base, or set "defaultBase" in .sparse/config.json.');
}

/** A flag wins over the tool's own variables, which win over the range of the job that `ci` has checked out. */
export function rangeFor({ repo, tool }: Workspace, given: AffectedRange): AffectedRange {
  const variables = tool.rangeVariables;
  const fromVariable = (name: string | undefined): string | undefined => (name && process.env[name]) || undefined;
  const [base, head] = [given.base ?? fromVariable(variables?.base), given.head ?? fromVariable(variables?.head)];
  const [jobHead, jobBase] = repo.config.get(JOB_SETTING)?.split(' ') ?? [];
  return base === undefined && jobHead === repo.head.commit ? { base: jobBase, head: head ?? jobHead } : { base, head };
}

/** On a reused runner the base branch is as an earlier job left it. Gives the name of the fresh one. */
export async function refreshBase(workspace: Workspace, given: AffectedRange): Promise<string | undefined> {
  const { repo, warnings } = workspace;
  if (!repo.config.flag(CI_SETTING) || repo.hasNoBlobs) return given.base;
  const base = rangeFor(workspace, given).base ?? (await defaultBase(workspace));
  const upstream =
    asRemoteBranch(repo, base) ??
    (base === repo.head.branch && workspace.revision.isWorkingTree ? undefined : upstreamOf(repo, base));
  if (!upstream) return given.base;
  await orWarn(warnings, `${base} could not be fetched, and may be out of date`, () => fetchBranch(repo, upstream));
  return asRemoteBranch(repo, base) ? given.base : `${upstream.remote}/${upstream.branch}`;
}

export async function changedProjects(workspace: Workspace, changes: ChangeSet): Promise<string[]> {
  return sortedUnique(await (await workspace.projects()).changedProjects(changes, workspace.warnings));
}

export async function affectedChanges(workspace: Workspace, given: AffectedRange): Promise<ChangeSet> {
  const { repo, revision } = workspace;
  const range = rangeFor(workspace, given);
  const head = range.head === undefined ? revision.commit : (await locateCommit(repo, range.head)).commit;
  const base = await mergeBase(repo, range.base ?? (await defaultBase(workspace)), head);
  return changesSince(workspace, base, head, revision.overlay && range.head === undefined ? 'all' : 'none');
}

/** As Rush reads `git:REF`: a full commit id is the base itself, and of uncommitted changes only staged ones count. */
export async function gitSelectorChanges(workspace: Workspace, ref: string): Promise<ChangeSet> {
  const { repo, revision } = workspace;
  const { commit } = await locateCommit(repo, ref);
  const base = commit === ref ? commit : await mergeBase(repo, ref, revision.commit);
  return changesSince(workspace, base, revision.commit, revision.overlay ? 'staged' : 'none');
}
