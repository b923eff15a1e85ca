// Reading another tool's command line, as far as it concerns us. What follows `--` is never the tool's.

function endOfOptions(args: readonly string[]): number {
  return args.includes('--') ? args.indexOf('--') : args.length;
}

/** Takes out the flags of these names. With `takesMany`, a flag has all the words up to the next one. */
export function takeFlag(
  args: readonly string[],
  names: readonly string[],
  takesMany = false,
): { values: string[]; rest: string[] } {
  const [values, rest] = [[] as string[], [] as string[]];
  const end = endOfOptions(args);
  let wanted = 0;
  for (const word of args.slice(0, end)) {
    const [flag = ''] = word.split('=', 1);
    if (names.includes(flag)) {
      if (word !== flag) values.push(word.slice(flag.length + 1));
      wanted = word !== flag ? 0 : takesMany ? Infinity : 1;
    } else if (wanted > 0 && !word.startsWith('-')) {
      values.push(word);
      wanted--;
    } else {
      rest.push(word);
      wanted = 0;
    }
  }
  return { values, rest: [...rest, ...args.slice(end)] };
}

export function hasFlag(args: readonly string[], ...names: string[]): boolean {
  return args.slice(0, endOfOptions(args)).some((word) => names.includes(word.split('=', 1)[0] ?? ''));
}

export function withFlags(args: readonly string[], flags: readonly string[]): string[] {
  return [...args.slice(0, endOfOptions(args)), ...flags, ...args.slice(endOfOptions(args))];
}
