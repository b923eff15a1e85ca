// Which folders a workspace's globs take, by each manager's rules. Pure.
import { posix } from 'node:path';
import { textsMatching } from '../../core/model/globs';
import type { ManagerName } from './detect';

interface Rule {
  excludes: boolean;
  pattern: string;
}

/** Gives none for a spelling with which this manager finds nothing. */
function ruleOf(manager: ManagerName, written: string): Rule[] {
  const isNpm = manager === 'npm';
  const [, marks = '', text = ''] =
    (isNpm ? /^(!*)(?:\.?\/+)?(.*)/s : /^(!?)(?:\.\/)?(.*)/s).exec(isNpm ? written.replaceAll('\\', '/') : written) ??
    [];
  const excludes = marks.length % 2 === 1;
  const isLost = isNpm
    ? /(^|\/)\.\//.test(text)
    : manager === 'berry' && (text.startsWith('./') || (excludes && text.includes('/../')));
  return isLost ? [] : [{ excludes, pattern: posix.normalize(text).replace(/\/+$/, '') }];
}

/** `folders` hold a manifest, and start at the workspace. */
export function matchMembers(manager: ManagerName, patterns: readonly string[], folders: readonly string[]): string[] {
  const rules = patterns.flatMap((written) => ruleOf(manager, written));
  const candidates = folders.filter((folder) => !/(^|\/)(node_modules|bower_components)(\/|$)/.test(folder));
  // As a manifest's path, so that `a/**` takes `a` too. Wildcards pass over dot folders, unless they exclude.
  const matching = (pattern: string, takesDots: boolean): string[] =>
    textsMatching(
      `${pattern}/_`,
      candidates.map((folder) => `${folder}/_`),
      takesDots,
    ).map((text) => text.slice(0, -2));
  const members = new Set(rules.flatMap(({ excludes, pattern }) => (excludes ? [] : matching(pattern, false))));
  for (const [index, { excludes, pattern }] of rules.entries()) {
    // Yarn 1 knows no exclusion, and npm forgets one that a later pattern falls under.
    const later = rules.slice(index + 1).flatMap((rule) => (rule.excludes ? [] : rule.pattern));
    if (!excludes || manager === 'yarn' || (manager === 'npm' && textsMatching(pattern, later).length > 0)) continue;
    matching(pattern, true).forEach((folder) => members.delete(folder));
  }
  return [...members].sort();
}
