// Two versions of a text, compared line by line and in any order. Pure.

export interface Edit {
  path: string;
  before: string;
  after: string;
}

/** How many times more each line is in the old text than in the new. */
export function lineBalance(before: string, after: string): [string, number][] {
  const balance = new Map<string, number>();
  for (const line of before.split('\n')) balance.set(line, (balance.get(line) ?? 0) + 1);
  for (const line of after.split('\n')) balance.set(line, (balance.get(line) ?? 0) - 1);
  return [...balance].filter(([, times]) => times !== 0);
}

/** Blank lines and indentation do not count, since a formatter may have run. */
export function countLostLines(before: string, after: string): number {
  const bare = (text: string): string => text.replace(/[ \t\r]+/g, '');
  const lost = lineBalance(bare(before), bare(after)).filter(([line, times]) => line !== '' && times > 0);
  return lost.reduce((sum, [, times]) => sum + times, 0);
}
