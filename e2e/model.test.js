// `npm run test:model` and `npm run test:twin` run many more sequences.
const { execFile } = require('node:child_process');
const { promisify } = require('node:util');
const { EVERY_VERSION } = require('./support/versions');

const RUNS = Number(process.env.MODEL_RUNS ?? (EVERY_VERSION ? 48 : 15));
const SEED = Number(process.env.MODEL_SEED ?? 9);
const SEEDS = process.env.MODEL_RUNS ? [SEED, SEED + 1] : [SEED];

test.each([
  ['lose nothing', './support/model'],
  ['end as in a full clone', './support/twin'],
])(
  `${RUNS} random sequences %s`,
  async (_, script) => {
    const run = (seed) =>
      promisify(execFile)(process.execPath, [require.resolve(script), RUNS / SEEDS.length, seed], { env: process.env });
    const tallies = (await Promise.all(SEEDS.map(run))).map(({ stdout }) => JSON.parse(stdout));
    expect(tallies.flatMap(Object.entries).filter(([, amount]) => amount === 0)).toEqual([]);
    if (process.env.MODEL_RUNS) process.stderr.write(`Seeds ${SEEDS.join(' and ')}: ${JSON.stringify(tallies)}\n`);
  },
  600_000 + RUNS * 10_000,
);
