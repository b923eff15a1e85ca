import { isUtf8 } from 'node:buffer';
import { decode } from 'iconv-lite';

/** Text as editors save it. The library finds the byte order of UTF-16, in which each ASCII character has a zero byte. */
export function decodeText(bytes: Buffer): string {
  return decode(bytes, bytes.subarray(0, 256).includes(0) ? 'utf-16' : isUtf8(bytes) ? 'utf-8' : 'windows-1252');
}
