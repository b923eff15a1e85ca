import { stripVTControlCharacters } from 'node:util';
import { createColors } from 'picocolors';
import { count, indentedList, withCommas } from '../support/text';

export type Colors = ReturnType<typeof createColors>;

/** Each stream is judged on its own, since results are often piped while messages stay on the terminal. */
export function colorsFor(stream: NodeJS.WriteStream): Colors {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  const isForced = FORCE_COLOR !== undefined && !['0', 'false'].includes(FORCE_COLOR);
  return createColors(!NO_COLOR && (isForced || (Boolean(stream.isTTY) && TERM !== 'dumb')));
}

/** Aligns all columns but the last. */
export function table(rows: readonly (readonly string[])[]): string[] {
  const length = (cell = ''): number => stripVTControlCharacters(cell).length;
  const widthOf = (column: number): number => rows.reduce((width, row) => Math.max(width, length(row[column])), 0);
  const widths = (rows[0] ?? []).map((_, column) => widthOf(column));
  const pad = (cell: string, column: number): string => cell + ' '.repeat((widths[column] ?? 0) - length(cell));
  return rows.map((row) => row.map(pad).join('  ').trimEnd());
}

export function shareOfFiles(part: number, whole: number): string {
  const percent = whole === 0 ? 100 : (100 * part) / whole;
  return `${withCommas(part)} of ${count(whole, 'file')} (${percent > 0 && percent < 1 ? '<1' : Math.floor(percent)}%)`;
}

export function titledList(title: string, items: readonly string[]): string[] {
  return items.length === 0 ? [] : [title, indentedList(items, Infinity)];
}
