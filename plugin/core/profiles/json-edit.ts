import { applyEdits, modify, parseTree, type JSONPath, type ParseError } from 'jsonc-parser';
import { coreLibrary } from '../support/rush-stack';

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

/** The same for a file that Rush reads, which may be JSON5. Rush's own editor keeps that style, but not an empty list's layout. */
export function withRushValue(text: string, location: JSONPath, value: unknown): string {
  const errors: ParseError[] = [];
  parseTree(text, errors, { allowTrailingComma: true });
  if (errors.length === 0) return withJsonValue(text, location, value);
  const { JsonFile } = coreLibrary();
  const edited = withJsonValue(JSON.stringify(JsonFile.parseString(text)), location, value);
  return JsonFile.updateString(text, JSON.parse(edited));
}
