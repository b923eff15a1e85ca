import { createHash } from 'node:crypto';

/** A short name for a text. */
export const hashOf = (text: string): string => createHash('sha1').update(text).digest('hex');
