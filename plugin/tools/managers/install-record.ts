// What our last install covered. A package's name in node_modules does not tell, since it may be another member's version.
import * as path from 'node:path';
import { privatePath } from '../../core/git/repository';
import { blobId } from '../../core/revision/inputs';
import { readBytes, readRecord, remove, stampOf, stat, writeRecord } from '../../core/support/disk';
import type { Workspace } from '../../core/workspace/tool';

interface InstallRecord {
  /** For the folder of each member, whether its packages were installed. */
  members: Record<string, boolean>;
  /** Set if that was all of them because the user had asked so. */
  isWhole: boolean;
  lockfile?: { path: string; id: string };
  /** Tells whether anyone has installed or removed packages since. */
  stamp: string;
}

/** Each manager rewrites one of these as it installs. */
const MANAGERS_NOTES = ['.package-lock.json', '.modules.yaml', '.yarn-state.yml', '.yarn-integrity', '../.pnp.cjs'];

const recordFile = ({ repo }: Workspace): string => privatePath(repo, 'installed.json');

function stampNow({ pathTo }: Workspace): string {
  const { ino, birthtimeMs } = stat(pathTo('node_modules')) ?? {};
  return [ino, birthtimeMs, ...MANAGERS_NOTES.map((name) => stampOf(pathTo('node_modules', name)))].join();
}

function contentId({ repo }: Workspace, file: string): string {
  return blobId(readBytes(path.join(repo.root, file)), '');
}

/** An install that fails midway leaves no record. */
export async function recordingInstall(
  workspace: Workspace,
  { lockfile, ...covered }: Pick<InstallRecord, 'members' | 'isWhole'> & { lockfile?: string },
  install: () => Promise<void>,
): Promise<void> {
  remove(recordFile(workspace));
  await install();
  writeRecord<InstallRecord>(recordFile(workspace), {
    ...covered,
    lockfile: lockfile === undefined ? undefined : { path: lockfile, id: contentId(workspace, lockfile) },
    stamp: stampNow(workspace),
  });
}

export function wasInstalledWhole(workspace: Workspace): boolean {
  return readRecord<InstallRecord>(recordFile(workspace))?.isWhole ?? false;
}

/** Whether it served these folders, with today's lockfile. Undefined where the last install was not ours. */
export function installCovers(workspace: Workspace, folders: readonly string[]): boolean | undefined {
  const record = readRecord<InstallRecord>(recordFile(workspace));
  if (record?.stamp !== stampNow(workspace)) return undefined;
  const { lockfile, members } = record;
  const isCurrent = !lockfile || contentId(workspace, lockfile.path) === lockfile.id;
  return isCurrent && folders.every((folder) => members[folder] !== false);
}
