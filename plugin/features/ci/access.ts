// Signing a job in. Git gets a credential helper for the one remote, which reads the token from the environment. So the
// token is in no argument and no config, a redirect or a submodule does not get it, and later steps can still fetch.
import * as path from 'node:path';
import { configEdit } from '../../core/git/config';
import { editSharedConfig, type Repository } from '../../core/git/repository';
import { TOKEN_VARIABLE } from '../../core/git/withheld';
import { remove, writeAtomically } from '../../core/support/disk';
import { shellWord, sortedUnique } from '../../core/support/text';
import type { Job, Variables } from './services';

const HELPER_MARK = '!monosparse_token()';

export interface Access {
  /** With no credentials in it. */
  url: string;
  /** Git's settings, as key and value. */
  settings: [string, string][];
  /** For the Git calls of this command. */
  env: NodeJS.ProcessEnv;
}

function parsed(url: string | undefined): URL | undefined {
  return url !== undefined && /^https?:\/\//i.test(url) && URL.canParse(url) ? new URL(url) : undefined;
}

const repositoryOf = (url: URL): string => `${url.origin}${url.pathname.replace(/(\.git)?\/*$/, '')}`;

export function accessTo(written: string, job: Job | undefined, env: Variables): Access {
  const url = parsed(written);
  if (!url) return { url: written, settings: [], env: {} };
  const [own, jobUrl] = [repositoryOf(url), parsed(job?.url)];
  const service = jobUrl && repositoryOf(jobUrl) === own ? job?.token : undefined;
  const [name, password] = [url.username, url.password].map(decodeURIComponent);
  // Azure puts the organisation's name before the host. Elsewhere a lone name is a token.
  const embedded = password || (written === job?.url || own.includes('/_git/') ? '' : name);
  const token = env[TOKEN_VARIABLE] || embedded || (service && env[service.variable]);
  const clean = `${url.origin}${url.pathname}`;
  if (!token) return { url: clean, settings: [], env: {} };
  const user = env.MONOSPARSE_USER || (password && name) || service?.user || 'x-access-token';
  const kept = '$(cat "$(git rev-parse --git-common-dir)/monosparse/token" 2>/dev/null)';
  const value = [TOKEN_VARIABLE, ...(service ? [service.variable] : [])].reduceRight(
    (rest, variable) => `\${${variable}:-${rest}}`,
    kept,
  );
  const helper = `${HELPER_MARK} { t=${value}; [ "$1" != get ] || [ -z "$t" ] || printf 'username=%s\\npassword=%s\\n' ${shellWord(user)} "$t"; }; monosparse_token`;
  // The empty value keeps other helpers from storing the token. LFS adds ".git", and names the path only when told to.
  const settings = [own, `${own}.git`].flatMap((place): [string, string][] => [
    [`credential.${place}.helper`, ''],
    [`credential.${place}.helper`, helper],
  ]);
  return {
    url: clean,
    settings: [...settings, [`credential.${url.origin}.useHttpPath`, 'true']],
    env: { [TOKEN_VARIABLE]: token },
  };
}

/** The variables from which a token is taken, and those that repeat it in a URL, as GitLab's CI_REPOSITORY_URL does. */
export function tokenVariables(job: Job | undefined, env: Variables): string[] {
  const sources = [TOKEN_VARIABLE, ...(job?.token ? [job.token.variable] : [])].filter((name) => env[name]);
  const repeats = (name: string): boolean => sources.some((source) => env[name]?.includes(`:${env[source]}@`));
  return [...sources, ...Object.keys(env).filter(repeats)];
}

/** Replaces what an earlier job has set. */
export async function recordAccess(repo: Repository, { settings, env }: Access, keepsToken: boolean): Promise<void> {
  const file = path.join(repo.commonDir, 'monosparse', 'token');
  const token = env[TOKEN_VARIABLE];
  if (keepsToken && token) writeAtomically(file, token, 0o600);
  else remove(file);
  const earlier = repo.config.settings
    .filter(({ scope, value }) => scope === 'local' && value.startsWith(HELPER_MARK))
    .flatMap(({ key }) => [key, key.replace(/^(credential\.https?:\/\/[^/]+).*/, '$1.useHttpPath')]);
  await editSharedConfig(repo, [
    ...sortedUnique([...earlier, ...settings.map(([key]) => key)]).map(configEdit.unset),
    ...settings.map(([key, value]) => configEdit.add(key, value)),
  ]);
}

export function forgetAccess(repo: Repository): Promise<void> {
  return recordAccess(repo, { url: '', settings: [], env: {} }, false);
}
