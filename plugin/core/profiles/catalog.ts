// Finding and reading profiles. Each is read on its own, so that a broken one does not block the others.
import type { Selector } from '../model/selection';
import { readOne, type Revision } from '../revision/revision';
import { badInput } from '../support/errors';
import { LIMITS } from '../support/limits';
import { baseName, childOf, groupBy, parentOf } from '../support/paths';
import { didYouMean, inlineList, sortedUnique } from '../support/text';
import { draftOrFile, type ProfileDrafts } from './drafts';
import { parseChecked } from './json';
import { SPARSE_FOLDER } from './settings';
import * as validators from './validators';

export const PROFILES_FOLDER = `${SPARSE_FOLDER}/profiles`;
export const SPARO_PROFILES_FOLDER = 'common/sparo-profiles';
/** The folders in which a workspace keeps its profiles and our config. */
export const SETUP_FOLDERS: readonly string[] = [SPARSE_FOLDER, SPARO_PROFILES_FOLDER];

export interface ProfileJson {
  description?: string;
  extends?: string | string[];
  lean?: boolean;
  selections?: Selector[];
  includeFolders?: string[];
  excludeFolders?: string[];
  includeFiles?: string[];
  manifests?: string[];
  submodules?: Record<string, string[]>;
}

export interface Profile extends ProfileJson {
  name: string;
  file: string;
  /** The folder that its paths start at. */
  home: string;
}

type ProfileFile = Pick<Profile, 'name' | 'file' | 'home'>;

export class ProfileCatalog {
  private readonly files: Map<string, ProfileFile[]>;
  private readonly loaded = new Map<string, Profile>();

  /** `homes` are the folders that may hold a profile folder. */
  public constructor(
    private readonly revision: Revision,
    homes: readonly string[],
    private readonly drafts: ProfileDrafts,
  ) {
    const filesIn = (folder: string): string[] =>
      sortedUnique([...revision.filesIn(folder), ...Object.keys(drafts).filter((file) => parentOf(file) === folder)]);
    const found = homes.flatMap((home) =>
      [PROFILES_FOLDER, SPARO_PROFILES_FOLDER]
        .flatMap((folder) => filesIn(childOf(home, folder)))
        // macOS leaves "._name.json" files on some drives.
        .filter((file) => /\.json$/i.test(file) && !baseName(file).startsWith('.'))
        .map((file) => ({ name: baseName(file).slice(0, -'.json'.length), file, home })),
    );
    this.files = groupBy(found, (profile) => profile.name);
  }

  public get names(): string[] {
    return [...this.files.keys()].sort();
  }

  public fileOf(name: string): string | undefined {
    return this.files.get(name)?.[0]?.file;
  }

  /** `askedBy` is the profile file that names this one. */
  public async read(name: string, askedBy?: string): Promise<Profile> {
    const known = this.loaded.get(name);
    if (known) return known;
    const [found, twin] = this.files.get(name) ?? [];
    if (found && twin) {
      throw badInput(`The profile "${name}" exists twice: ${found.file} and ${twin.file}.`, 'Delete or rename one.');
    }
    const bytes =
      found && draftOrFile(this.drafts[found.file], await readOne(this.revision, found.file, LIMITS.profileBytes));
    if (!found || !bytes) {
      const at = this.revision.isWorkingTree ? '' : ` at commit ${this.revision.commit.slice(0, 10)}`;
      const next =
        this.names.length > 0
          ? `The profiles there are ${inlineList(this.names, 12)}.`
          : 'Create one with "monosparse init-profile --profile NAME".';
      throw badInput(
        `${askedBy ? `${askedBy}: ` : ''}There is no profile "${name}"${at}.`,
        didYouMean(name, this.names) + next,
      );
    }
    const profile = { ...parseChecked<ProfileJson>(found.file, bytes, validators.profile), ...found };
    this.loaded.set(name, profile);
    return profile;
  }
}
