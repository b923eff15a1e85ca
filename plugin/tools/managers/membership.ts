// Which folders a workspace's globs take, by each manager's rules. Pure.
import { posix } from 'node:path';
import { textsMatching } from '../../core/model/globs';
import type { ManagerKind, MemberRules } from './manager';

interface Rule {
  excludes: boolean;
  pattern: string;
}

function ruleOf(members: MemberRules, written: string): Rule[] {
  const spelled = members.respell ? members.respell(written) : written;
  if (spelled === undefined) return [];
  return [
    { excludes: spelled.startsWith('!'), pattern: posix.normalize(spelled.replace(/^!/, '')).replace(/\/+$/, '') },
  ];
}

/** `folders` hold a manifest, and start at the workspace. */
export function matchMembers(kind: ManagerKind, patterns: readonly string[], folders: readonly string[]): string[] {
  const { exclusions } = kind.members;
  const rules = patterns.flatMap((written) => ruleOf(kind.members, written));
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
    const later = rules.slice(index + 1).flatMap((rule) => (rule.excludes ? [] : rule.pattern));
    const isRevoked = exclusions === 'revocable' && textsMatching(pattern, later).length > 0;
    if (!excludes || exclusions === 'ignored' || isRevoked) continue;
    matching(pattern, true).forEach((folder) => members.delete(folder));
  }
  return [...members].sort();
}

/** A glob that takes just this folder. The managers know no backslash in a filter. */
export function literalGlob(folder: string): string {
  return folder.replace(/[*?[\]()!+@{}]/g, '[$&]').replaceAll('[!]', '?');
}
