const { topsOf } = require('./graph');

test('the tops reach every key, a cycle too', () => {
  expect(topsOf(new Map(Object.entries({ lib: [], app: ['lib'], a: ['b'], b: ['a', 'lib'] })))).toEqual(['app', 'a']);
});
