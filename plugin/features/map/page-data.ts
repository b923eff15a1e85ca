// What the page is given. Folders and projects are named by their positions, so that 10,000 of them stay small. Pure.

/** The folders of the repository, each before those beneath it. The first is the root. */
export interface Folders {
  names: string[];
  parents: number[];
  /** How many files lie directly in each, and how many of those the checkout holds. */
  files: number[];
  held: number[];
}

/** A part of a checkout. */
export interface Share {
  /** The folders that it holds with all beneath them, and those of which it holds the top level. */
  whole: number[];
  topLevel: number[];
  /** The projects that come with it, each as a dependency. */
  brings: number[];
  /** Set if files that could ask for more were not read, since they have not been fetched. */
  isUnsure?: boolean;
}

export type State = 'whole' | 'partial' | 'skeleton' | 'borrowed' | 'absent';

export interface MapProject {
  name: string;
  root: string;
  /** The position of its root, or of the closest folder if no commit has the project yet. */
  folder: number;
  state: State;
  /** From the selection to the project, or the reason that it is not here. Left out for the commonest reason. */
  why?: string[];
  dependencies: number[];
  /** What it adds to a checkout. `brings` has what its files import without an edge. */
  share: Share;
  /** What it adds as a dependency, where a lean checkout makes that less. */
  leanShare?: Share;
}

export interface MapProfile {
  name: string;
  description: string;
  /** Its selected projects. Those that come with them are in `share.brings`. */
  projects: number[];
  share: Share;
  files: number;
  /** Set if it names single files, which no share can count. */
  hasFiles?: boolean;
  asksForLean?: boolean;
  error?: string;
}

export interface Ticks {
  projects: number[];
  profiles: number[];
}

export interface MapData {
  title: string;
  /** The branch or commit, and the selection, in words. */
  head: string;
  selection: string;
  isLean: boolean;
  folders: Folders;
  projects: MapProject[];
  profiles: MapProfile[];
  /** What every checkout holds. `singles` are its files that come without their folder, by that folder. */
  skeleton: Share & { singles: number[] };
  /** What some project asks for on the skeleton's behalf. Which one is not known, so a figure without it is a lower bound. */
  unassigned: Share;
  /** The present selection, and the plan's count of its files if the ticks say all of it. */
  ticks: Ticks;
  filesOfTicks?: number;
}
