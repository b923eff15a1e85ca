import { applyEdits, modify } from 'jsonc-parser';
import type { JSONPath } from 'jsonc-parser';

/** Sets one value, keeping the file's comments, indentation and line endings. The index -1 appends to a list. */
export function withJsonValue(text: string, location: JSONPath, value: unknown): string {
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
  const formattingOptions = {
    insertSpaces: !indent.includes('\t'),
    tabSize: indent.length,
    eol: text.includes('\r\n') ? '\r\n' : '\n',
  };
  return applyEdits(text, modify(text, location, value, { formattingOptions }));
}
