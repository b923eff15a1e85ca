import type * as CoreLibrary from '@rushstack/node-core-library';

/** Loading this library takes as long as a small command does, so it is loaded on first use. */
export function coreLibrary(): typeof CoreLibrary {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- Its callers cannot wait for an import().
  return require('@rushstack/node-core-library') as typeof CoreLibrary;
}
