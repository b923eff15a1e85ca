import { isUtf8 } from 'node:buffer';

/** Bytes 0x80 to 0x9F of Windows-1252. Some releases of Node decode that label as Latin-1. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

function utf16Order(bytes: Buffer): 'le' | 'be' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'be';
  // With no mark, an ASCII character gives it away by its zero byte.
  const zero = bytes.subarray(0, 256).indexOf(0);
  if (zero === -1) return undefined;
  return zero % 2 === 1 ? 'le' : 'be';
}

/** Text as editors save it: UTF-8 or UTF-16, with or without a mark, or else Windows-1252. */
export function decodeText(bytes: Buffer): string {
  const order = utf16Order(bytes);
  let text: string;
  if (order) {
    const units = Buffer.from(bytes.subarray(0, bytes.length - (bytes.length % 2)));
    text = (order === 'be' ? units.swap16() : units).toString('utf16le');
  } else if (isUtf8(bytes)) {
    text = bytes.toString();
  } else {
    const latin1 = bytes.toString('latin1').replace(/^\xef\xbb\xbf/, '');
    text = latin1.replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252.charAt(byte.charCodeAt(0) - 0x80));
  }
  return text.replace(/^\ufeff+/, '');
}
