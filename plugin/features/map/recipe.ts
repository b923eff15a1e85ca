// Ticked projects and profiles, as a command and as a profile. Pure.
import { shellWord } from '../../core/support/text';
import type { MapData, Ticks } from './page-data';

export function recipeOf({ projects, profiles, isLean }: MapData, ticks: Ticks): { command: string; profile: string } {
  const names = ticks.projects.flatMap((index) => projects[index]?.name ?? []);
  const parents = ticks.profiles.flatMap((index) => profiles[index] ?? []);
  // The figures are for the checkout's present shape, so that is spelt out wherever a profile could change it.
  const lean = isLean || (parents.some(({ asksForLean }) => asksForLean) ? false : undefined);
  const flag = (option: string, value: string): string =>
    `${option}${value.startsWith('-') ? '=' : ' '}${shellWord(value)}`;
  const flags = [
    ...(parents.length > 0 ? parents.map(({ name }) => flag('--profile', name)) : ['--no-profile']),
    ...names.map((name) => flag('--to', name)),
    ...(lean === undefined ? [] : [lean ? '--lean' : '--no-lean']),
  ];
  const profile = {
    extends: parents.length > 0 ? parents.map(({ name }) => name) : undefined,
    lean,
    selections: names.map((argument) => ({ selector: '--to', argument })),
  };
  return { command: `monosparse checkout ${flags.join(' ')}`, profile: JSON.stringify(profile, undefined, 2) };
}
