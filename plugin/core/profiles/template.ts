import { uniqueSelectors, type Selector } from '../model/selection';
import { badInput } from '../support/errors';

export interface ProfileTemplate {
  name: string;
  /** The schema file, relative to the profile. */
  schema: string;
  owner?: string;
  purpose?: string;
  selectors: readonly Selector[];
  includeFolders?: readonly string[];
  includeFiles?: readonly string[];
}

/** The name becomes a file name on every platform. */
export function checkProfileName(name: string): void {
  if (/^[^\s./\\:*?"<>|][^/\\:*?"<>|\n\r\t]{0,99}$/.test(name) && name === name.trim()) return;
  throw badInput(`"${name}" cannot be the name of a profile.`, 'Use letters, digits and dashes, as in "web-team".');
}

export function profileText(template: ProfileTemplate): string {
  const { name, schema, owner, purpose, selectors, includeFolders = [], includeFiles = [] } = template;
  const comment = (text: string): string => text.replace(/\s+/g, ' ');
  const quoted = (text: string): string => JSON.stringify(text);
  const lines = uniqueSelectors(selectors).map(
    ({ selector, argument }) => `    { "selector": ${quoted(selector)}, "argument": ${quoted(argument)} }`,
  );
  const fileLines = includeFiles.map((file) => `    ${quoted(file)}`).join(',\n');
  const files =
    fileLines &&
    `,\n\n  // Single files. They turn Git's cone mode off, which is slower.\n  "includeFiles": [\n${fileLines}\n  ]`;
  return `// Owner: ${comment(owner || 'who looks after this profile')}
// Purpose: ${comment(purpose || 'what it is for')}
// Use it with: monosparse checkout --profile ${name}
{
  "$schema": ${quoted(schema)},
  "description": ${quoted(purpose ?? '')},

  // Profiles whose content this one includes.
  "extends": [],

  // Projects. "--to" takes one with all it needs to build; "--from" also takes what depends on it.
  "selections": [
${lines.join(',\n') || '    // { "selector": "--to", "argument": "my-app" }'}
  ],

  // Other folders to check out, and folders to leave out at any depth.
  "includeFolders": [${includeFolders.map(quoted).join(', ')}],
  "excludeFolders": []${files}
}
`;
}
