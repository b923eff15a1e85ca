// A file's name is bytes, and need not be UTF-8. As in Python (PEP 383), each byte that is not is carried as a lone
// surrogate, so that a name goes back to Git and to the disk exactly as it came. Node has no such codec. Pure.

const STRAY_BASE = 0xdc00;
const STRAY = /([\udc80-\udcff])/u;

/** One character for each byte: a sequence that may be UTF-8, or else a single byte beyond ASCII. */
const SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

export function decodeNames(bytes: Buffer): string {
  const text = bytes.toString();
  if (!text.includes('\ufffd')) return text;
  return bytes.toString('latin1').replace(SEQUENCE, (sequence) => {
    const own = Buffer.from(sequence, 'latin1');
    const character = own.toString();
    return Buffer.from(character).equals(own)
      ? character
      : String.fromCharCode(...Array.from(own, (byte) => STRAY_BASE + byte));
  });
}

/** Only a name that is valid UTF-8 can be a program's argument. */
export function isUtf8(name: string): boolean {
  return !STRAY.test(name);
}

export function encodeNames(text: string): Buffer {
  if (isUtf8(text)) return Buffer.from(text);
  const parts = text.split(STRAY);
  return Buffer.concat(
    parts.map((part, index) => (index % 2 === 1 ? Buffer.of(part.charCodeAt(0) - STRAY_BASE) : Buffer.from(part))),
  );
}

/** What to hand to Node's own functions, which would mangle a lone surrogate. */
export function raw(text: string | Buffer): string | Buffer {
  return typeof text === 'string' && !isUtf8(text) ? encodeNames(text) : text;
}
