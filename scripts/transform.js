// Lets the unit tests load the source as it is, with no build.
const { transformSync } = require('esbuild');

module.exports = {
  process: (source, file) =>
    transformSync(source, {
      loader: 'ts',
      format: 'cjs',
      sourcefile: file,
      sourcemap: 'inline',
      supported: { 'dynamic-import': false },
    }),
};
