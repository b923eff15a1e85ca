// A commit with no repository behind it, for the tests of the pure code.
const { ProjectGraph } = require('../../plugin/model/graph');
const { Listing } = require('../../plugin/model/listing');
const { FileTree } = require('../../plugin/model/tree');

const treeOf = (paths) => new FileTree(new Listing(Buffer.alloc(0))).amended(paths, []);

/** `projects` has each folder's dependencies. A project is called as its folder. */
const graphOf = (projects) =>
  new ProjectGraph({
    kind: 'rush',
    root: '',
    projects: Object.entries(projects).map(([root, dependencies]) => ({ name: root, root, dependencies, tags: [] })),
  });

function revisionOf(files) {
  const tree = treeOf(Object.keys(files));
  const bytesOf = (file) => Buffer.from(typeof files[file] === 'string' ? files[file] : JSON.stringify(files[file]));
  return {
    tree,
    read: async (paths) => new Map(paths.filter((file) => file in files).map((file) => [file, bytesOf(file)])),
    filesIn: (folder) => tree.children(folder).entries.map((entry) => entry.path),
  };
}

module.exports = { graphOf, revisionOf, treeOf };
