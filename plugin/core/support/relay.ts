// Sorts what a running child writes to standard error: meters are progress, and the rest may be for the user.
import { StringDecoder } from 'node:string_decoder';
import type { EventListener } from './events';
import { redact } from './text';

/** Says whether a line that is no meter is for the user. */
export type LineFilter = (line: string) => boolean;

const METER = /\d+% \(\d+\/\d+\)/;
/** A prompt has no line end, so a line that stays open for this long is shown as it is. */
const OPEN_LINE_MS = 200;

export function relayLines(onEvent: EventListener, isForUser: LineFilter): { write(chunk: Buffer): void; end(): void } {
  const decoder = new StringDecoder();
  let open = '';
  let timer: NodeJS.Timeout | undefined;
  const pass = (line: string): void => {
    if (METER.test(line)) onEvent({ type: 'progress', text: redact(line.trim()) });
    else if (line.trim() !== '' && isForUser(line)) onEvent({ type: 'notice', text: redact(line.trimEnd()) });
  };
  const end = (): void => {
    clearTimeout(timer);
    pass(open);
    open = '';
  };
  return {
    write(chunk) {
      clearTimeout(timer);
      const lines = (open + decoder.write(chunk)).split(/[\r\n]/);
      open = lines.pop() ?? '';
      lines.filter((line, index) => !METER.test(line) || !METER.test(lines[index + 1] ?? '')).forEach(pass);
      if (open !== '') timer = setTimeout(end, OPEN_LINE_MS);
    },
    end,
  };
}
