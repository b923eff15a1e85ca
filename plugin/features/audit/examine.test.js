const { treeOf } = require('../../../e2e/support/in-memory');
const { Layout } = require('../../core/model/layout');
const { examine } = require('./examine');

const tree = treeOf(['app/a', 'docs/one/a', 'docs/two/a', 'docs/three/a']);

/** The command reads `files` in turn, and stops at the first that is absent. */
async function verdictOf({ files = [], isWatched = true, needsAll = false }) {
  const run = async (_, layout, install) => {
    const missed = files.filter((file) => !layout.holds(file)).slice(0, 1);
    const exitCode = Number(missed.length > 0 || (needsAll && install === 'narrow'));
    return { exitCode, written: new Map(), output: '', missed: isWatched ? missed : [] };
  };
  const layout = new Layout('cone', { whole: ['app'] });
  const { folders, needsWholeInstall, runs } = await examine({ tree, layout, run, hasNarrowInstall: true, say() {} });
  return [folders, needsWholeInstall, runs];
}

test.each([
  [{}, [[], false, 2]],
  [{ files: ['docs/one/a'] }, [['docs/one'], false, 3]],
  [{ files: ['docs/one/a', 'docs/two/a'] }, [['docs/one', 'docs/two'], false, 4]],
  [{ needsAll: true }, [[], true, 3]],
  [{ files: ['docs/one/a'], needsAll: true }, [['docs/one'], true, 4]],
  [{ files: ['docs/two/a'], isWatched: false }, [['docs/two'], false, expect.any(Number)]],
  [{ files: ['docs/two/a'], isWatched: false, needsAll: true }, [['docs/two'], true, expect.any(Number)]],
])('%j gives the folders, the need of a whole install, and the runs: %j', async (command, expected) => {
  expect(await verdictOf(command)).toEqual(expected);
});
