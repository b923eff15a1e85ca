// What a tool adds to an export and changes in it, so that it installs and builds alone.
import type { Layout } from '../../../core/model/layout';
import { isReadable } from '../../../core/needs/parse';
import { installSeed } from '../../../core/needs/seeds';
import { traceNeeds } from '../../../core/needs/trace';
import { baseName, parentOf, resolveInside } from '../../../core/support/paths';
import { textsIn } from '../../../core/support/values';
import type { Wanted, Workspace } from '../../../core/workspace/tool';
import type { Member } from '../../../tools/managers/manager';

/** What a tool adds to an export, and changes in it. */
export interface ExportParts {
  /** What an install reads. It is in the export, and makes up the install layer of an image. */
  installFiles: readonly string[];
  installFolders: readonly string[];
  /** The files whose text differs from the commit's. */
  rewritten: Map<string, string>;
  lockfile?: { path: string; isPruned: boolean };
  /** The manifests whose install scripts build from sources, which the install layer lacks. */
  builders?: readonly string[];
}

/** What an export is to build, and the files that it has so far. */
export interface Exported extends Omit<Wanted, 'isWhole'> {
  layout: Layout;
}

export const NOTHING_ADDED: ExportParts = { installFiles: [], installFolders: [], rewritten: new Map() };

export type ExportedManifest = Pick<Member, 'file' | 'manifest' | 'data'> & { isChanged?: boolean };

/** For a package that is there only for the lockfile's sake. Its scripts and targets would run on no code. */
export function withoutScripts({ file, manifest, data }: ExportedManifest): ExportedManifest {
  const rest = { ...manifest, scripts: undefined, nx: undefined };
  return { file, manifest: rest, data: { ...data, value: rest }, isChanged: true };
}

/** The manifests and files of settings, with all that they name for an install. */
export async function addedFor(
  workspace: Workspace,
  manifests: readonly ExportedManifest[],
  settings: readonly string[],
): Promise<ExportParts> {
  const { revision, workspaceRoot } = workspace;
  const { graph } = await workspace.projects();
  const present = settings.filter((file) => revision.tree.isFile(file));
  // A manager links a program only if its file is there. What that file loads is not needed until it runs.
  const programs = manifests.flatMap(({ file, manifest, isChanged }) =>
    textsIn(isChanged ? [] : manifest.bin).flatMap((written) => resolveInside(parentOf(file), written) ?? []),
  );
  const configs = present.filter((file) => isReadable(file) && !baseName(file).startsWith('package.'));
  const traced = await traceNeeds({ revision, graph }, [
    ...manifests.map(({ file, manifest, data }) =>
      installSeed(file, { ...data, value: { ...manifest, bin: undefined } }),
    ),
    { homes: [workspaceRoot], files: configs, isOfInstall: true },
  ]);
  const needs = traced.flatMap((found) => found.needs);
  const filesOf = (folder: string): string[] => revision.tree.children(folder).entries.map(({ path }) => path);
  const named = needs.flatMap(({ folder, isWhole, only }) => (isWhole ? [] : (only ?? filesOf(folder))));
  const changed = manifests.filter(({ isChanged }) => isChanged);
  return {
    installFiles: [...manifests.map(({ file }) => file), ...present, ...programs, ...named],
    installFolders: needs.flatMap(({ folder, isWhole }) => (isWhole ? folder : [])),
    rewritten: new Map(changed.map(({ file, manifest }) => [file, `${JSON.stringify(manifest, undefined, 2)}\n`])),
  };
}
