import * as fs from 'node:fs';
import * as path from 'node:path';
import type { Repository } from '../../core/git/repository';
import { decodeText } from '../../core/profiles/decode';
import { pathInside, readBytes, remove } from '../../core/support/disk';
import { checkNoLink, writeInWorktree } from '../../core/support/links';
import { checkOwnPackages, runQuietly } from '../install';

/** The files that `init` changes in a workspace, with the means to put them all back. */
export class SetUpEdits {
  public readonly folder: string;
  private readonly originals = new Map<string, Buffer | undefined>();

  public constructor(private readonly workspace: { repo: Repository; pathTo: () => string }) {
    this.folder = workspace.pathTo();
  }

  public get changed(): string[] {
    const same = (a: Buffer | undefined, b: Buffer | undefined): boolean => (a && b ? a.equals(b) : a === b);
    return [...this.originals]
      .filter(([file, original]) => !same(original, readBytes(path.join(this.folder, file))))
      .map(([file]) => file);
  }

  public read(file: string): string | undefined {
    const bytes = readBytes(path.join(this.folder, file));
    return bytes && decodeText(bytes);
  }

  /** For a file that another program is about to write. */
  public watch(file: string): void {
    checkNoLink(this.workspace.repo.root, path.join(this.folder, file));
    if (!this.originals.has(file)) this.originals.set(file, readBytes(path.join(this.folder, file)));
  }

  public write(file: string, content: string | Buffer): void {
    this.watch(file);
    writeInWorktree(this.workspace.repo.root, path.join(this.folder, file), content);
  }

  public writeIfAbsent(file: string, content: string): void {
    if (this.read(file) === undefined) this.write(file, content);
  }

  /** Copies a tarball into a folder that every clone has, where no .gitignore hides it. Returns its name there. */
  public addTarball(folder: string, tarball: string): string {
    const name = path.basename(tarball);
    this.write(`${folder}/${name}`, fs.readFileSync(tarball));
    this.writeIfAbsent(`${folder}/.gitignore`, '!*.tgz\n');
    return name;
  }

  public undo(): void {
    for (const file of this.changed) {
      const original = this.originals.get(file);
      if (original) this.write(file, original);
      else remove(path.join(this.folder, file));
    }
  }

  public run(words: readonly string[]): Promise<void> {
    const { repo } = this.workspace;
    checkOwnPackages(repo, [pathInside(repo.root, this.folder) ?? '']);
    return runQuietly(repo, words, { cwd: this.folder, hint: () => 'Mend that, then run "monosparse init" again.' });
  }
}

/** What `--package` named. */
export interface PackageSpec {
  /** A version, a range or a URL. */
  spec: string;
  /** Set when it is a tarball on disk. */
  tarball?: string;
  /** False when it is just the running version, which replaces none that is installed. */
  isExplicit: boolean;
}
