import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import * as path from 'node:path';
import { unzipSync, zipSync } from 'fflate';
import { patternsFile, type Repository } from '../../core/git/repository';
import { inTemporaryFolder, listFolder, pathInside, readText, writeAtomically } from '../../core/support/disk';
import { badInput, explain } from '../../core/support/errors';
import { packageVersion } from '../../core/support/install-location';
import { redact } from '../../core/support/text';
import type { Outcome } from '../../core/worktree/enter';
import { stateFile } from '../../core/worktree/journal';
import { plan } from '../query';
import { openEnlistment, type EnlistmentOptions } from '../upkeep';

export interface DiagnoseOptions extends EnlistmentOptions {
  /** The folder for the zip. The default is beside `src`, or else the temporary folder. */
  output?: string;
}

/** The settings whose values are shown. Any other could hold a secret, so only its key is shown. */
const SHOWN_VALUES =
  /^(branch|checkout|commitgraph|extensions|feature|fetch|gc|index|maintenance|monosparse|pack|status)\.|^remote\..*\.(url|fetch|promisor|partialclonefilter)$|^core\.(?!askpass|sshcommand|gitproxy)/;

function gitDiagnostics(repo: Repository): Promise<Record<string, string>> {
  return inTemporaryFolder(async (scratch) => {
    await repo.git.bytes(['diagnose', '--mode=stats', `--output-directory=${scratch}`]);
    const zips = listFolder(scratch).map((name) => fs.readFileSync(path.join(scratch, name)));
    const files = zips.flatMap((zip) => Object.entries(unzipSync(zip)));
    return Object.fromEntries(files.map(([name, bytes]) => [name, Buffer.from(bytes).toString()]));
  });
}

/** Writes a zip for a bug report: Git's statistics, our selection and plan, and no credentials. */
export async function diagnoseRepository(options: DiagnoseOptions = {}): Promise<Outcome & { file: string }> {
  const { repo, folder } = await openEnlistment(options);
  const output = path.resolve(options.cwd ?? '.', options.output ?? (folder === repo.root ? tmpdir() : folder));
  if (pathInside(repo.root, output) !== undefined) {
    throw badInput(`${output} is inside the worktree.`, 'Name a folder outside it with --output.');
  }
  const planned = await plan({ ...options, cwd: repo.root }).catch((error: unknown) => ({ error: explain(error) }));
  const texts = {
    ...(await gitDiagnostics(repo)),
    'monosparse/versions.txt': `monosparse ${packageVersion()}\nnode ${process.version} on ${process.platform}\n`,
    'monosparse/selection.json': readText(stateFile(repo)) ?? 'null\n',
    'monosparse/plan.json': JSON.stringify(planned, undefined, 2),
    'monosparse/sparse-checkout': readText(patternsFile(repo)) ?? '',
    'monosparse/git-config.txt': repo.config.settings
      .map(({ scope, key, value }) => `${scope}\t${key}=${SHOWN_VALUES.test(key) ? value : '***'}\n`)
      .join(''),
  };
  const redacted = Object.entries(texts).map(([name, text]) => [name, Buffer.from(redact(text))] as const);
  const file = path.join(output, `monosparse-diagnostics-${new Date().toISOString().replace(/\D/g, '')}.zip`);
  writeAtomically(file, Buffer.from(zipSync(Object.fromEntries(redacted))), 0o600);
  return { file, warnings: [] };
}
