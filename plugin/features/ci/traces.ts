// Takes what `ci` has set out of a clone that stays, once every file is back.
import { configEdit, editConfig } from '../../core/git/config';
import { CI_SETTING, JOB_SETTING, NO_BASE_SETTING } from '../../core/git/own-settings';
import { editSharedConfig, patternsFile, privatePath, type Repository } from '../../core/git/repository';
import { worktreeConfigFile } from '../../core/git/sparse';
import { linkedWorktrees } from '../../core/git/worktrees';
import { uninstallHooks } from '../../core/hooks/install';
import { readText, remove } from '../../core/support/disk';
import { BASE_REF } from './commits';
import { noteFile } from './head';

const SPARSE_SETTINGS = ['core.sparseCheckout', 'core.sparseCheckoutCone', 'index.sparse'];

export async function removeTraces(repo: Repository): Promise<void> {
  await uninstallHooks(repo);
  const own = worktreeConfigFile(repo);
  // A "false" here would overrule the sparse checkout that a later job sets up in the shared config.
  await editConfig(repo.git, own, SPARSE_SETTINGS.map(configEdit.unset));
  const isEmpty = readText(own)?.trim() === '';
  if (isEmpty) remove(own);
  remove(patternsFile(repo));
  await repo.git.bytes(['update-ref', '-d', BASE_REF]);
  const isAlone = linkedWorktrees(repo).length === 0;
  const shared = isAlone ? [...SPARSE_SETTINGS, ...(isEmpty ? ['extensions.worktreeConfig'] : [])] : [];
  await editSharedConfig(repo, [...shared, JOB_SETTING, NO_BASE_SETTING, CI_SETTING].map(configEdit.unset));
  remove(isAlone ? privatePath(repo) : noteFile(repo));
}
