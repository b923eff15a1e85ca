// Profiles that were not committed when a worktree was made from another. They are kept in its git directory, so that
// its tree stays clean.
import * as path from 'node:path';
import { sameOnDisk } from '../git/objects';
import { privatePath, type Repository } from '../git/repository';
import { revisionOf, type Revision } from '../revision/revision';
import { exists, readRecord, writeRecord } from '../support/disk';
import { LIMITS } from '../support/limits';
import { decodeText } from './decode';

export interface ProfileDraftFile {
  text: string;
  /** The committed text that it was edited from. Once the file has any other text, the draft no longer applies. */
  base?: string;
}

/** By the path of each file. */
export type ProfileDrafts = Record<string, ProfileDraftFile>;

export function draftsFile(repo: Pick<Repository, 'gitDir'>): string {
  return privatePath(repo, 'profiles.json');
}

export function readDrafts(repo: Pick<Repository, 'gitDir'>): ProfileDrafts {
  return readRecord<{ files: ProfileDrafts }>(draftsFile(repo))?.files ?? {};
}

export function writeDrafts(repo: Pick<Repository, 'gitDir'>, files: ProfileDrafts): void {
  if (Object.keys(files).length > 0) writeRecord(draftsFile(repo), { files });
}

/** The drafts of a worktree: those that it was given, and those among `files` that differ from its commit. */
export async function draftsIn(repo: Repository, revision: Revision, files: readonly string[]): Promise<ProfileDrafts> {
  const same = await sameOnDisk(repo, revision.tree.entriesAt(files));
  const edited = files.filter((file) => !same.has(file) && exists(path.join(repo.root, file)));
  const committed = await revisionOf(revision.session, revision.commit, revision.tree).read(edited);
  const drafts: ProfileDrafts = {};
  for (const [file, bytes] of await revision.read(edited, LIMITS.profileBytes)) {
    const base = committed.get(file);
    drafts[file] = { text: decodeText(bytes), base: base && withoutReturns(base) };
  }
  return { ...readDrafts(repo), ...drafts };
}

function withoutReturns(bytes: Buffer): string {
  return decodeText(bytes).replaceAll('\r', '');
}

export function draftOrFile(draft: ProfileDraftFile | undefined, bytes: Buffer | undefined): Buffer | undefined {
  return draft && (!bytes || withoutReturns(bytes) === draft.base) ? Buffer.from(draft.text) : bytes;
}
