const fs = require('node:fs');

module.exports = () => {
  if (process.env.E2E_KEEP) console.log(`The test folders are kept in ${process.env.E2E_RUN}`);
  else fs.rmSync(process.env.E2E_RUN, { recursive: true, force: true, maxRetries: 5 });
};
