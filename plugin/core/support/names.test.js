const fc = require('fast-check');
const { decodeNames, encodeNames } = require('./names');

test('any bytes come back as they were', () => {
  const bytes = fc.array(fc.constantFrom(0x2f, 0x61, 0x80, 0xa0, 0xbd, 0xbf, 0xc3, 0xe0, 0xed, 0xef, 0xf0, 0x9f, 0xff));
  const roundTrip = (list) => expect([...encodeNames(decodeNames(Buffer.from(list)))]).toEqual(list);
  fc.assert(fc.property(bytes, roundTrip), { seed: 1, numRuns: 2000 });
});

test('UTF-8 beside a stray byte still reads as text', () => {
  const name = Buffer.concat([Buffer.from('né/💀/caf'), Buffer.of(0xe9)]);
  expect(decodeNames(name)).toBe('né/💀/caf\udce9');
});
