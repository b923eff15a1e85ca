// An export as files in a folder: as they are, or split into the two layers of an image.
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import * as path from 'node:path';
import { SYMLINK_MODE, type TreeEntry } from '../../core/model/tree';
import { copyFile, lstat, readLink, writeAtomically } from '../../core/support/disk';
import { encodeNames, raw } from '../../core/support/names';
import { baseName, childOf, closestIn, parentOf } from '../../core/support/paths';
import { PNPM_WORKSPACE } from '../../tools/managers/pnpm/lockfile';
import type { Contents } from './contents';
import { writeEntries, type Source } from './write-commit';

/** A path in the export, and the mode that Git has for it. */
export type StagedFile = Pick<TreeEntry, 'path' | 'mode'>;

const LARGE_BYTES = 1 << 20;

/** The layers are those of `turbo prune --docker`, so that Dockerfiles written for it still work. */
function addLayers(folder: string, files: readonly StagedFile[], { forInstall, lockfile }: Contents): StagedFile[] {
  const copy = (file: StagedFile, to: string): StagedFile => {
    copyFile(path.join(folder, 'full', file.path), path.join(folder, to));
    return { ...file, path: to };
  };
  const atTop = lockfile ? [lockfile.path, childOf(parentOf(lockfile.path), PNPM_WORKSPACE)] : [];
  return files.flatMap((file) => [
    { ...file, path: `full/${file.path}` },
    ...(closestIn(forInstall, file.path) === undefined ? [] : [copy(file, `json/${file.path}`)]),
    ...(atTop.includes(file.path) ? [copy(file, baseName(file.path))] : []),
  ]);
}

/** Gives the files in the order of their paths. */
export async function stage(source: Source, contents: Contents, folder: string, docker = false): Promise<StagedFile[]> {
  const root = docker ? path.join(folder, 'full') : folder;
  const written = await writeEntries(source, root);
  const files = written.map(({ path: file, mode }): StagedFile => {
    const text = contents.rewritten.get(file);
    if (text === undefined) return { path: file, mode };
    writeAtomically(path.join(root, file), text);
    return { path: file, mode: '100644' };
  });
  return (docker ? addLayers(folder, files, contents) : files).sort((a, b) => (a.path < b.path ? -1 : 1));
}

/** Where links cannot be made, Git writes a file that holds the target. */
export function linkTarget(file: string): Buffer {
  return lstat(file)?.isSymbolicLink() ? readLink(file) : fs.readFileSync(raw(file));
}

/** Covers each file's path, mode and content, and nothing else. */
export async function digestOf(folder: string, files: readonly StagedFile[]): Promise<string> {
  const digest = createHash('sha256');
  for (const { path: name, mode } of files) {
    const [file, content] = [path.join(folder, name), createHash('sha256')];
    if (mode === SYMLINK_MODE) content.update(linkTarget(file));
    else if (fs.statSync(raw(file)).size < LARGE_BYTES) content.update(fs.readFileSync(raw(file)));
    else for await (const chunk of fs.createReadStream(raw(file))) content.update(chunk as Buffer);
    digest.update(encodeNames(`${mode} ${content.digest('hex')} ${name}\0`));
  }
  return `sha256:${digest.digest('hex')}`;
}
