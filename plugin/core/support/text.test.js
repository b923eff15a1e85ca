const { excerpt } = require('./text');

const lines = (count, text) => Array.from({ length: count }, (_, index) => `${text} ${index}`);

test('an excerpt has the first error and the end, and a short output stays whole', () => {
  const noise = [...lines(20, 'warning: error in a peer'), ...lines(20, 'libs/on-error/ done')];
  const shown = excerpt([...noise, 'TypeError: the cause', ...lines(50, 'entry')].join('\n')).split('\n');
  expect([shown[2], shown.at(-1), shown.length]).toEqual(['TypeError: the cause', 'entry 49', 31]);
  expect(excerpt(lines(20, 'entry').join('\n'))).toBe(lines(20, 'entry').join('\n'));
});
