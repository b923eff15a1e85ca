import * as fs from 'node:fs';
import * as path from 'node:path';
import { Layout } from '../model/layout';
import { parsePatterns } from '../model/patterns';
import type { ChildResult } from '../support/child';
import { lstat, readText } from '../support/disk';
import { failure } from '../support/errors';
import { editConfig, GitConfig, type ConfigEdit } from './config';
import { gitFailure, IN_ENGLISH, type Git } from './run';

/** A detached HEAD has no branch; a branch with no commit yet has no commit. */
export interface Head {
  commit?: string;
  branch?: string;
}

/** A worktree as it was when opened. Folders are absolute. */
export interface Repository {
  /** Runs at the root. */
  git: Git;
  root: string;
  gitDir: string;
  commonDir: string;
  /** Where Git looks for hooks now. */
  hooksDir: string;
  /** The folder that the user ran the command in, relative to the root. */
  prefix: string;
  head: Head;
  config: GitConfig;
  /** The sparse patterns in force, if any are. */
  patterns: string | undefined;
  /** The layout that the patterns stand for. Undefined for hand-written patterns, whose meaning only Git knows. */
  layout: Layout | undefined;
  openedAt: number;
  /** The objects that this process has fetched, which need not be looked for again. */
  fetched: Set<string>;
  /** The diffs that this process has taken, by their two commits. */
  diffs: Map<string, Promise<Buffer>>;
  /** Set by `clone`, which knows that every other blob is missing. */
  hasNoBlobs?: boolean;
}

const FOLDERS = ['--show-toplevel', '--git-dir', '--git-common-dir', '--git-path', 'hooks'];
const LOCATION = ['--path-format=absolute', ...FOLDERS, '--show-prefix'];
const EMPTY_INDEX_AT_MOST_BYTES = 4096;
export const BRANCHES = 'refs/heads/';

/** Gives a line for each of `questions`, then HEAD's commit and HEAD's ref. */
async function askWithHead(git: Git, questions: readonly string[]): Promise<string[]> {
  const lines = ({ stdout }: ChildResult): string[] => stdout.toString().split('\n').slice(0, -1);
  const args = ['rev-parse', ...questions, 'HEAD', '--symbolic-full-name', 'HEAD', '--'];
  const whole = await git.attempt(args, IN_ENGLISH);
  if (whole.exitCode === 0) return lines(whole);
  if (whole.stderr.includes('must be run in a work tree')) {
    throw failure(
      `${git.context.cwd} is a bare repository or a git directory.`,
      'Run this in a clone that has a working tree.',
    );
  }
  // Only a branch with no commit yet may go on from here.
  if (!whole.stderr.includes("bad revision 'HEAD'")) throw gitFailure(['rev-parse'], whole);
  return [...lines(whole), '', await git.text(['symbolic-ref', 'HEAD'])];
}

function headOf(commit: string | undefined, ref: string | undefined): Head {
  return { commit: commit || undefined, branch: ref?.startsWith(BRANCHES) ? ref.slice(BRANCHES.length) : undefined };
}

/** Whether a branch's own file names this commit. Where refs are packed or in a reftable it says no, and Git is asked. */
export function isLooseBranchAt({ commonDir }: Repository, branch: string, commit: string | undefined): boolean {
  return readText(path.join(commonDir, BRANCHES + branch)) === `${commit}\n`;
}

/** Where HEAD is at this moment. */
export async function readHead(repo: Repository): Promise<Head> {
  const { branch, commit } = repo.head;
  const text = readText(path.join(repo.gitDir, 'HEAD'));
  const isUnmoved =
    branch === undefined
      ? text === `${commit}\n`
      : text === `ref: ${BRANCHES}${branch}\n` && isLooseBranchAt(repo, branch, commit);
  if (isUnmoved) return repo.head;
  const [now, ref] = await askWithHead(repo.git, []);
  return headOf(now, ref);
}

export function withIgnoreCase({ config }: Pick<Repository, 'config'>, layout: Layout): Layout {
  return config.flag('core.ignoreCase') ? layout.inAnyCase() : layout;
}

export async function openRepository(git: Git): Promise<Repository> {
  if (!fs.statSync(git.context.cwd, { throwIfNoEntry: false })?.isDirectory()) {
    throw failure(`There is no folder ${git.context.cwd}.`, 'Check the path.');
  }
  const openedAt = Date.now();
  const [fields, config] = await Promise.all([askWithHead(git, LOCATION), GitConfig.read(git)]);
  const [root = '', gitDir = '', commonDir = '', hooksDir = '', prefix = '', commit, ref] = fields;
  const patterns = config.flag('core.sparseCheckout') ? readText(patternsFile({ gitDir })) : undefined;
  const layout =
    patterns === undefined ? Layout.FULL : parsePatterns(patterns, config.flag('core.sparseCheckoutCone') ?? false);
  return {
    git: git.with({ cwd: path.resolve(root) }),
    root: path.resolve(root),
    gitDir: path.resolve(gitDir),
    commonDir: path.resolve(commonDir),
    hooksDir: path.resolve(hooksDir),
    prefix: prefix.replace(/\/$/, ''),
    head: headOf(commit, ref),
    config,
    patterns,
    layout: layout && withIgnoreCase({ config }, layout),
    openedAt,
    fetched: new Set(),
    diffs: new Map(),
  };
}

/** The same worktree, read afresh. */
export async function reopen(repo: Repository): Promise<Repository> {
  const { prefix, fetched, diffs, hasNoBlobs } = repo;
  return { ...(await openRepository(repo.git)), prefix, fetched, diffs, hasNoBlobs };
}

export function headCommit(repo: Repository): string {
  if (repo.head.commit) return repo.head.commit;
  throw failure(
    `The branch ${repo.head.branch} has no commit yet.`,
    'Make a first commit, or check out another branch.',
  );
}

/** A path in our folder of the worktree's own git directory. */
export function privatePath(repo: Pick<Repository, 'gitDir'>, ...names: string[]): string {
  return path.join(repo.gitDir, 'monosparse', ...names);
}

/** A path in our folder of the git directory that worktrees share. */
export function sharedPath(repo: Repository, ...names: string[]): string {
  return path.join(repo.commonDir, 'monosparse', ...names);
}

export function patternsFile(repo: Pick<Repository, 'gitDir'>): string {
  return path.join(repo.gitDir, 'info', 'sparse-checkout');
}

export function indexFile(repo: Repository): string {
  return path.join(repo.gitDir, 'index');
}

/** False after `git clone --no-checkout`, where `git status` may since have written an index with no entries. */
export function isPopulated(repo: Repository): boolean {
  const size = lstat(indexFile(repo))?.size ?? 0;
  if (size === 0 || size > EMPTY_INDEX_AT_MOST_BYTES) return size > 0;
  const index = fs.readFileSync(indexFile(repo));
  // A split index keeps its entries in another file, named by its "link" extension.
  return index.length < 12 || index.readUInt32BE(8) > 0 || index.includes('link');
}

export function sharedConfigFile(repo: Repository): string {
  return path.join(repo.commonDir, 'config');
}

export function editSharedConfig(repo: Repository, edits: readonly ConfigEdit[]): Promise<void> {
  return editConfig(repo.git, sharedConfigFile(repo), edits);
}
