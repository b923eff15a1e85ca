import * as fs from 'node:fs';
import { readBytes, remove, rename } from '../support/disk';
import { lockAsGit } from './locks';
import { MONITOR_COMMAND, MONITOR_SETTING } from './own-settings';
import { gitFailure, mapPairs, splitRecords, type Git } from './run';

interface Setting {
  scope: string;
  key: string;
  value: string;
}

/** Section and variable names ignore case; the subsection between them does not. */
function canonical(key: string): string {
  return key.replace(/^[^.]*|[^.]*$/g, (part) => part.toLowerCase());
}

/** Git's configuration at one moment. */
export class GitConfig {
  /** Our own monitor is left out, so that `core.fsmonitor` reads as the user has set it. */
  public readonly settings: readonly Setting[];
  public readonly asksOurMonitor: boolean;

  private constructor(all: readonly Setting[]) {
    this.settings = all.filter(({ value }) => value !== MONITOR_COMMAND);
    const stored = all.filter(({ key, scope }) => key === MONITOR_SETTING && scope !== 'command');
    this.asksOurMonitor = stored.at(-1)?.value === MONITOR_COMMAND;
  }

  public static async read(git: Git): Promise<GitConfig> {
    const fields = splitRecords(await git.bytes(['config', '--list', '-z', '--show-scope']));
    const settings = mapPairs(fields, (scope, entry): Setting => {
      const [key = '', ...value] = entry.split('\n');
      return { scope, key, value: value.length > 0 ? value.join('\n') : 'true' };
    });
    return new GitConfig(settings);
  }

  public all(key: string, scope?: string): string[] {
    const wanted = canonical(key);
    return this.settings
      .filter((setting) => setting.key === wanted && (scope ?? setting.scope) === setting.scope)
      .map((setting) => setting.value);
  }

  public get(key: string, scope?: string): string | undefined {
    return this.all(key, scope).pop();
  }

  public flag(key: string, scope?: string): boolean | undefined {
    const value = this.get(key, scope);
    return value === undefined ? undefined : !/^(false|no|off|0|)$/i.test(value);
  }

  /** The names in keys of the form `section.NAME.variable`. */
  public subsections(section: string, variable: string): string[] {
    const keys = this.settings
      .map(({ key }) => key)
      .filter((key) => key.startsWith(`${section}.`) && key.endsWith(`.${variable}`));
    return [...new Set(keys.map((key) => key.slice(section.length + 1, -variable.length - 1)))].filter(Boolean);
  }
}

/** The arguments of one `git config` call. */
export type ConfigEdit = readonly string[];

export const configEdit = {
  set: (key: string, value: string): ConfigEdit => ['--replace-all', '--', key, value],
  add: (key: string, value: string): ConfigEdit => ['--add', '--', key, value],
  unset: (key: string): ConfigEdit => ['--unset-all', '--', key],
  drop: (key: string, value: string): ConfigEdit => ['--unset-all', '--fixed-value', '--', key, value],
};

export const NO_SUCH_KEY = 5;

/** All edits land or none. Git edits a copy, so that a crash leaves no lock but our signed one. */
export async function editConfig(git: Git, configFile: string, edits: readonly ConfigEdit[]): Promise<void> {
  if (edits.length === 0) return;
  const exists = fs.existsSync(configFile);
  const file = exists ? fs.realpathSync(configFile) : configFile;
  const draft = `${file}.monosparse`;
  const unlock = await lockAsGit(file);
  try {
    [draft, `${draft}.lock`].forEach(remove);
    fs.writeFileSync(draft, readBytes(file) ?? '', { mode: exists ? fs.statSync(file).mode : undefined });
    for (const edit of edits) {
      const args = ['config', '--file', draft, ...edit];
      const result = await git.attempt(args);
      if (result.exitCode !== 0 && result.exitCode !== NO_SUCH_KEY) throw gitFailure(args, result);
    }
    rename(draft, file);
  } finally {
    remove(draft);
    unlock();
  }
}
