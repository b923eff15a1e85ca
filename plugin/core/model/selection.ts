/** Rush's selectors. They mean the same in an Nx workspace. */
export type SelectorName =
  | '--to'
  | '--to-except'
  | '--from'
  | '--only'
  | '--impacted-by'
  | '--impacted-by-except'
  | '--to-version-policy'
  | '--from-version-policy'
  | '--subspace';

export interface Selector {
  selector: SelectorName;
  argument: string;
}

/** The commits that `--affected` compares. Without `head`, uncommitted changes count. */
export interface AffectedRange {
  base?: string;
  head?: string;
}

/** The `index`-th of `total` parts, counted from 1. */
export interface Shard {
  index: number;
  total: number;
}

/** What the user has asked a worktree to hold. */
export interface AskedSelection {
  profiles: string[];
  selectors: Selector[];
  /** File lists: a path of the repository, or an absolute path outside it. */
  manifests: string[];
  affected?: AffectedRange;
  /** Plain folders, from the root of the repository. */
  folders?: string[];
  /** What is left out of all the rest: a project by its name, or a folder with a slash before it. */
  dropped?: string[];
  /** The part of the projects to hold, each with what it needs. */
  shard?: Shard;
}

/** What `monosparse run` has borrowed beyond what was asked for. */
export interface Loan {
  everything: boolean;
  projects: string[];
  /** The folders that stayed from an earlier loan, for the local work in them. */
  folders: string[];
}

export const NO_LOAN: Loan = { everything: false, projects: [], folders: [] };

export const ABSENT_TASKS = ['ask', 'stop', 'skip', 'borrow'] as const;
/** What becomes of a script or a task that needs what is not checked out. */
export type AbsentTasks = 'ask' | 'stop' | 'skip' | 'borrow';

/** What the user asked for, and what is borrowed for now. */
export interface Selection {
  asked: AskedSelection;
  /** The part of `asked` that an earlier command recorded. A project that is named there may be gone since, which is no error. */
  earlier?: AskedSelection;
  /** Projects that the user made or moved here, or that took the place of one that a profile names. */
  joined?: readonly string[];
  loan?: Loan;
  /** False leaves LFS files as pointers. */
  lfs?: false;
  /** What `--lean` or `--no-lean` said last. Undefined leaves that to the profiles and the config. */
  lean?: boolean;
  /** What `--absent-tasks` said last. Undefined leaves that to the config. */
  absentTasks?: AbsentTasks;
  /** Set for an export, which holds what builds the selection and nothing for people to work with. */
  standsAlone?: boolean;
}

/** In a CI job `ask` means `borrow`, since nobody can answer and the job has to give a full clone's result. */
export function absentTasksOf(
  selection: Selection,
  settings: Pick<Selection, 'absentTasks'>,
  isJob = false,
): AbsentTasks {
  const chosen = selection.absentTasks ?? settings.absentTasks ?? 'ask';
  return chosen === 'ask' && isJob ? 'borrow' : chosen;
}

export function withoutLoan(selection: Selection): Selection {
  return { ...selection, loan: undefined };
}

/** The selection flags, as every operation takes them. */
export interface SelectionOptions extends AffectedRange {
  /** Replaces the whole selection. */
  profile?: readonly string[];
  addProfile?: readonly string[];
  removeProfile?: readonly string[];
  /** Empties the selection before the other options amend it. */
  noProfile?: boolean;
  to?: readonly string[];
  toExcept?: readonly string[];
  from?: readonly string[];
  only?: readonly string[];
  impactedBy?: readonly string[];
  impactedByExcept?: readonly string[];
  toVersionPolicy?: readonly string[];
  fromVersionPolicy?: readonly string[];
  subspace?: readonly string[];
  affected?: boolean;
  manifest?: readonly string[];
  /** Plain folders to add. */
  folder?: readonly string[];
  /** Projects, selectors, folders or profiles to take out. */
  drop?: readonly string[];
  /** `I/N`: the I-th of N parts of the projects. */
  shard?: string;
  /** True keeps only what the tools need of the other projects, from now on. False ends that. */
  lean?: boolean;
  /** What becomes of a script or a task that needs what is not checked out, from now on. */
  absentTasks?: AbsentTasks;
}

export const SELECTOR_OPTIONS = {
  '--to': 'to',
  '--to-except': 'toExcept',
  '--from': 'from',
  '--only': 'only',
  '--impacted-by': 'impactedBy',
  '--impacted-by-except': 'impactedByExcept',
  '--to-version-policy': 'toVersionPolicy',
  '--from-version-policy': 'fromVersionPolicy',
  '--subspace': 'subspace',
} as const satisfies Record<SelectorName, keyof SelectionOptions>;

export const SELECTORS = Object.keys(SELECTOR_OPTIONS) as SelectorName[];

export function emptySelection(): AskedSelection {
  return { profiles: [], selectors: [], manifests: [] };
}

export function skeletonAlone({ lean, absentTasks }: Pick<Selection, 'lean' | 'absentTasks'> = {}): Selection {
  return { asked: emptySelection(), lean, absentTasks };
}

export function selectorsIn(options: SelectionOptions): Selector[] {
  return SELECTORS.flatMap((selector) =>
    (options[SELECTOR_OPTIONS[selector]] ?? []).map((argument) => ({ selector, argument })),
  );
}

export function flagsFor(selectors: readonly Selector[]): SelectionOptions {
  const argumentsOf = (name: SelectorName): string[] =>
    selectors.filter(({ selector }) => selector === name).map(({ argument }) => argument);
  return Object.fromEntries(SELECTORS.map((name) => [SELECTOR_OPTIONS[name], argumentsOf(name)]));
}

export function describeSelector({ selector, argument }: Selector): string {
  return `${selector} ${argument}`;
}

export function uniqueSelectors(selectors: readonly Selector[]): Selector[] {
  return [...new Map(selectors.map((selector) => [describeSelector(selector), selector])).values()];
}

export function describeAffected({ base, head }: AffectedRange): string {
  return `--affected${base ? ` --base ${base}` : ''}${head ? ` --head ${head}` : ''}`;
}

export function describeSelection(selection: AskedSelection): string {
  const parts = [
    ...selection.profiles.map((name) => `profile ${name}`),
    ...selection.selectors.map(describeSelector),
    ...selection.manifests.map((file) => `--manifest ${file}`),
    ...(selection.folders ?? []).map((folder) => `--folder ${folder || '.'}`),
    ...(selection.affected ? [describeAffected(selection.affected)] : []),
    ...(selection.dropped ?? []).map((name) => `--drop ${name}`),
    ...(selection.shard ? [`--shard ${selection.shard.index}/${selection.shard.total}`] : []),
  ];
  return parts.join(', ') || 'the skeleton alone';
}

/** A list that is empty is left out, so that a selection with none is stored as it always was. */
export function withoutEmptyLists({ folders, dropped, ...rest }: AskedSelection): AskedSelection {
  return { ...rest, ...(folders?.length && { folders }), ...(dropped?.length && { dropped }) };
}
