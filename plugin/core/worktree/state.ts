// The selection of one worktree, in its own git directory.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { patternsFile, privatePath, type Repository } from '../git/repository';
import { sayAtOnce, type Session } from '../git/session';
import { foldersAdded } from '../model/patterns';
import {
  emptySelection,
  SELECTORS,
  withoutEmptyLists,
  type AbsentTasks,
  type AskedSelection,
  type Selection,
} from '../model/selection';
import { parseObject } from '../profiles/json';
import * as validators from '../profiles/validators';
import { readBytes, readText, rename } from '../support/disk';
import { isWithin } from '../support/paths';
import { inlineList, unique } from '../support/text';
import { asList, asObject, parseVersioned } from '../support/values';
import { ownPatternsFile, stateFile } from './journal';
import { readLoan } from './loan';

/** The format of state.json. */
interface State {
  version: 1;
  selection: AskedSelection;
  lfs?: boolean;
  lean?: boolean;
  absentTasks?: AbsentTasks;
  joined?: readonly string[];
}

/** Where Sparo keeps `--to` and `--from`. */
const SPARO_SELECTORS = '__INTERNAL_RUSH_SELECTOR_PSEUDO_PROFILE__';

export function damagedStateFile(repo: Repository): string {
  return privatePath(repo, 'state.damaged.json');
}

/** The text of state.json. A loan has a file of its own. */
export function renderState({ asked, lfs, lean, absentTasks, joined = [] }: Selection): string {
  const state: State = { version: 1, selection: asked, lfs, lean, absentTasks, ...(joined.length > 0 && { joined }) };
  return `${JSON.stringify(state, undefined, 2)}\n`;
}

function sparoState({ repo, warnings }: Session): State | undefined {
  const file = path.join(repo.gitDir, 'info', 'local-state.json');
  const bytes =
    repo.config.flag('core.sparseCheckout') && !fs.existsSync(damagedStateFile(repo)) ? readBytes(file) : undefined;
  if (!bytes) return undefined;
  try {
    const { [SPARO_SELECTORS]: flags, ...profiles } = asObject(parseObject(file, bytes).profiles);
    const selectors = asList(asObject(flags).selections).flatMap((entry) => {
      const { selector: name, argument } = asObject(entry);
      const selector = SELECTORS.find((known) => known === name);
      return selector ? { selector, argument: String(argument) } : [];
    });
    return { version: 1, selection: { ...emptySelection(), profiles: Object.keys(profiles), selectors } };
  } catch {
    warnings.push(`Sparo's selection in ${file} is damaged, and is not used.`);
    return undefined;
  }
}

/** The folders that `git sparse-checkout add` has brought since our last change. Any other edit of the cone is drift. */
function addedByGit(repo: Repository): string[] {
  const [before, now] = [ownPatternsFile(repo), patternsFile(repo)].map(readText);
  if (before === undefined || now === undefined || before === now || repo.patterns === undefined) return [];
  return foldersAdded(before, now);
}

function withFoldersAddedByGit({ repo, warnings }: Session, state: State): State {
  const added = addedByGit(repo);
  if (added.length === 0) return state;
  warnings.push(
    `"git sparse-checkout add" brought ${inlineList(added)}, which now counts as --folder. --drop takes it out.`,
  );
  const { folders = [], dropped } = state.selection;
  const isStillOut = (name: string): boolean =>
    !name.startsWith('/') ||
    !added.some((folder) => isWithin(name.slice(1), folder) || isWithin(folder, name.slice(1)));
  const lists = { folders: unique(folders, added), dropped: dropped?.filter(isStillOut) };
  return { ...state, selection: withoutEmptyLists({ ...state.selection, ...lists }) };
}

function readState(session: Session): State | undefined {
  const { repo } = session;
  const file = stateFile(repo);
  const text = readText(file);
  if (text === undefined) return sparoState(session);
  const value = parseVersioned(file, text);
  if (validators.state(value)) return withFoldersAddedByGit(session, value as State);
  rename(file, damagedStateFile(repo));
  const notice = `The recorded selection was damaged, and is set aside as ${damagedStateFile(repo)}. Choose it again with "monosparse checkout --profile NAME".`;
  sayAtOnce(session, notice);
  return undefined;
}

/** Undefined in a worktree that has none. */
export function readSelection(session: Session): Selection | undefined {
  const state = readState(session);
  if (!state) return undefined;
  const { selection: asked, joined, lfs, lean, absentTasks } = state;
  const loan = readLoan(session.repo);
  return { asked, earlier: asked, joined, lean, absentTasks, loan, lfs: lfs === false ? false : undefined };
}
