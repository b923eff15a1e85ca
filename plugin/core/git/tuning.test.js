const fs = require('node:fs');
const path = require('node:path');
const { TUNINGS } = require('./tuning');

test('the docs list every tuned setting with its reason', () => {
  const lines = fs.readFileSync(path.join(__dirname, '../../../docs/upkeep.md'), 'utf8').split('\n');
  const isListed = ({ key, value, reason }) =>
    lines.some((line) => line.includes(`${key}=${value}`) && line.includes(reason));
  expect(TUNINGS.filter((tuning) => !isListed(tuning))).toEqual([]);
});
