// A commit with no repository behind it, for the tests of the pure code.
const path = require('node:path');
require('../../plugin/entry/assemble');
const { GitConfig } = require('../../plugin/core/git/config');
const { ProjectGraph } = require('../../plugin/core/model/graph');
const { Listing } = require('../../plugin/core/model/listing');
const { emptySelection } = require('../../plugin/core/model/selection');
const { FileTree, recordOf, SYMLINK_MODE } = require('../../plugin/core/model/tree');
const { workOutPlan } = require('../../plugin/core/plan/work-out');
const { blobId } = require('../../plugin/core/revision/inputs');
const revisions = require('../../plugin/core/revision/revision');
const { select } = require('../../plugin/core/selection/select');
const { explain } = require('../../plugin/core/support/errors');
const { MANAGERS } = require('../../plugin/tools/managers/detect');
const { contentOf, isLink } = require('./files');

const COMMIT = '1'.repeat(40);
const ROOT = path.join(__dirname, 'no-such-clone');

const treeOf = (paths) => new FileTree(new Listing(Buffer.alloc(0))).amended(paths, []);

/** `projects` has each folder's dependencies. A project is called as its folder. */
const graphOf = (projects) =>
  new ProjectGraph({
    kind: 'rush',
    root: '',
    projects: Object.entries(projects).map(([root, dependencies]) => ({ name: root, root, dependencies, tags: [] })),
  });

/** `files` are as `writeFiles` takes them, and `prefix` is where the user stands. A call of Git throws: there is none. */
function revisionOf(files, prefix = '') {
  const bytesOf = (file) => Buffer.from(isLink(files[file]) ? files[file].link : contentOf(files[file]));
  const records = Object.keys(files)
    .sort((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b)))
    .map((file) => `${recordOf(isLink(files[file]) ? SYMLINK_MODE : '100644', blobId(bytesOf(file), COMMIT), file)}\0`);
  const gitDir = path.join(ROOT, '.git');
  const repo = {
    root: ROOT,
    gitDir,
    commonDir: gitDir,
    hooksDir: path.join(gitDir, 'hooks'),
    prefix,
    head: { commit: COMMIT },
    config: new GitConfig([]),
  };
  const tree = new FileTree(new Listing(Buffer.from(records.join(''))));
  const revision = revisions.revisionOf({ repo, warnings: [] }, COMMIT, tree);
  const get = (entry) => bytesOf(entry.path);
  const visit = async (wanted, maxBytes, use) =>
    wanted.forEach((purpose, entry) => use(entry, purpose, get(entry).length > maxBytes ? undefined : get(entry)));
  Object.assign(revision.blobs, { load: async () => undefined, get, visit });
  return revision;
}

/** The plan for these flags, with the `files` that it holds and all its warnings. `after` is an earlier command's plan. */
async function planOf(files, flags = {}, { after, prefix } = {}) {
  const revision = revisionOf(files, prefix);
  const selection = (await select(after?.selection, flags, revision)) ?? { asked: emptySelection() };
  const plan = await workOutPlan(selection, revision);
  return {
    ...plan,
    files: plan.layout
      .entriesIn(revision.tree)
      .map((entry) => entry.path)
      .sort(),
    warnings: [...new Set([...revision.session.warnings, ...plan.warnings])],
  };
}

/** The exit code and the text that a command would end with. */
const failureOf = (promise) =>
  promise.then(
    () => ({ code: 0 }),
    (error) => ({ code: error.exitCode, text: explain(error) }),
  );

/** From each project's folder and whether it is held. A project goes by its folder's name, also under the scope @x. */
function rootsOf(held) {
  const namesOf = (root) => [root.split('/').pop()].flatMap((name) => [name, `@x/${name}`]);
  return new Map(Object.entries(held).map(([root, isHeld]) => [root, { names: namesOf(root), isHeld }]));
}

/** A package manager's description. `berry` is Yarn 2 and later. */
const managerKind = (name) => MANAGERS.find(({ program, title }) => (name === 'berry' ? title : program === name));

module.exports = { managerKind, rootsOf, failureOf, graphOf, planOf, revisionOf, treeOf };
