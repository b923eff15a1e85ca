const { lexSource } = require('./lex');
const { HERE, UNKNOWN } = require('./mention');

const lexed = (file, source) =>
  lexSource(file, source).map(
    ({ text, use, line }) => `${line} ${use} ${text.replace(HERE, '<here>').replace(UNKNOWN, '<any>')}`,
  );

test.each([
  [
    'a.ts',
    "import a from 'a';\nimport 'b/c';\nexport * from \"../d\";",
    ['1 import a', '2 import b/c', '3 import ../d'],
  ],
  ['a.ts', "import type {\n  A,\n} from 'a';\ntype B = import('b').B;", ['3 import a', '4 import b']],
  ['a.js', "require('a');\r\nrequire.resolve('b'); jest.mock('c');", ['1 import a', '2 import b', '2 import c']],
  ['a.js', "import(\n/* chunk */ '../a.svg?raw');", ['2 import ../a.svg']],
  ['a.js', 'import(`../words/${language}.json`);', ['1 import ../words/<any>.json']],
  ['a.js', "path.join(__dirname, '..', '..', 'data');", ['1 path <here>/../../data']],
  ['a.js', "read(`${__dirname}/../a`); read('../b', 'utf8');", ['1 path <here>/../a', '1 path ../b']],
  ['a.js', "new URL('../a', import.meta.url);", ['1 path <here>/../a']],
  ['a.ts', '/// <reference path="../a.d.ts" />\n/// <reference types="b" />', ['1 import ./../a.d.ts', '2 import b']],
  ['a.js', "// import 'a'\n/* require('b') */\nconst c = `import 'c'`, d = \"require('d')\";\nArray.from('e');", []],
  [
    'a.js',
    "require('@babel/core').transform(a, { presets: ['@babel/env'], plugins: ['babel-plugin-b', '@c/plugin-d', 'e'] });\n// 'plugin-f'",
    ['1 import @babel/core', '1 plugin @babel/env', '1 plugin babel-plugin-b', '1 plugin @c/plugin-d'],
  ],
  ['a.js', "const quote = /['`]/;\nrequire('a');", ['2 import a']],
  ['a.tsx', "const a = <p>Don't use src/* here</p>;\nimport('b');", ['2 import b']],
  ['a.vue', "<template>It's</template>\n<script>import a from 'a';</script>", ['2 import a']],
  [
    'a.css',
    '@source "../a/**/*.html";\n/* @import "b"; */\n@import url("c");',
    ['1 path <here>/../a/**/*.html', '3 import c'],
  ],
  [
    'a.scss',
    "// @use 'a';\n@use '~b/c' as c;\np { top: url(../d.png?v=1) }",
    ['2 import b/c', '3 path <here>/../d.png'],
  ],
  ['a.css', '.a { composes: b from "../b.css" }', ['1 import ../b.css']],
])('%s with %j', (file, source, expected) => {
  expect(lexed(file, source)).toEqual(expected);
});
