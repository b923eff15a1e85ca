import { createPrompt, isDownKey, isEnterKey, isUpKey, useKeypress, usePagination, useState } from '@inquirer/core';
import type { SelectionOptions } from '../../core/model/selection';
import { colorsFor } from '../../core/output/style';
import { badInput, MonosparseError } from '../../core/support/errors';
import { interruption } from '../../core/support/interruption';
import { count } from '../../core/support/text';
import type { CommonOptions } from '../../core/worktree/enter';
import { listChoices, optionsForChoices, type PickerItem } from './choices';

const PAGE_SIZE = 12;

const prompt = createPrompt<PickerItem[] | undefined, { choices: readonly PickerItem[] }>(({ choices }, done) => {
  const colors = colorsFor(process.stderr);
  const [search, setSearch] = useState('');
  const [active, setActive] = useState(0);
  const [ticked, setTicked] = useState(choices.filter((choice) => choice.selected));
  const matches = choices.filter(({ name, detail }) =>
    `${name} ${detail}`.toLowerCase().includes(search.toLowerCase()),
  );
  const current = matches[active];
  useKeypress((key, input) => {
    if (key.name === 'escape') done(undefined);
    else if (isEnterKey(key)) {
      // Searching for one thing and pressing enter means that thing.
      done(
        search !== '' && current && !ticked.includes(current) && ticked.every((choice) => choice.selected)
          ? [...ticked, current]
          : ticked,
      );
    } else if (key.name === 'space' || key.name === 'tab') {
      if (current) {
        setTicked(ticked.includes(current) ? ticked.filter((choice) => choice !== current) : [...ticked, current]);
      }
      input.clearLine(0);
      setSearch('');
      setActive(current ? choices.indexOf(current) : 0);
    } else if (isUpKey(key) || isDownKey(key)) {
      setActive(Math.max(0, Math.min(matches.length - 1, active + (isUpKey(key) ? -1 : 1))));
      input.clearLine(0);
      input.write(search);
    } else {
      setSearch(input.line);
      setActive(0);
    }
  });
  const columns = (process.stderr.columns || 80) - 1;
  const longest = matches.reduce((widest, choice) => Math.max(widest, choice.name.length), 0);
  const width = Math.min(longest, Math.max(20, columns - 28));
  const page = usePagination({
    items: matches,
    active,
    pageSize: PAGE_SIZE,
    loop: false,
    renderItem({ item, isActive }) {
      const line = `${isActive ? '>' : ' '} [${ticked.includes(item) ? 'x' : ' '}] ${item.kind} ${item.name.padEnd(width)} ${count(item.files, 'file').padStart(13)}  ${item.detail}`;
      return (isActive ? colors.cyan : String)(line.slice(0, columns));
    },
  });
  const help = colors.dim(`Type to search, space to tick, enter to confirm, Esc to leave. ${ticked.length} ticked.`);
  return [`${colors.bold('Check out:')} ${search}`, `${matches.length > 0 ? page : '  Nothing matches.'}\n${help}`];
});

export function canPrompt(): boolean {
  return Boolean(process.stdin.isTTY && process.stderr.isTTY);
}

export async function pick(choices: readonly PickerItem[]): Promise<PickerItem[]> {
  if (!canPrompt()) throw badInput('The picker needs a terminal.', 'Name the selection with --profile or --to.');
  const picked = await prompt({ choices }, { output: process.stderr, clearPromptOnDone: true }).catch(() => undefined);
  if (!picked) {
    throw new MonosparseError(interruption('SIGINT').exitCode, 'You left the picker.', 'Nothing was changed.');
  }
  return picked;
}

/** Lets the user change the selection that the options give. */
export async function pickSelection<T extends CommonOptions & SelectionOptions & { ref?: string }>(
  options: T,
): Promise<T> {
  const { choices, selection } = await listChoices({
    ...options,
    onEvent: (event) => event.type === 'notice' && options.onEvent?.(event),
  });
  return { ...options, ...optionsForChoices(selection, choices, await pick(choices)) };
}
