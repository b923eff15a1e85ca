// The page as one file. Its policy lets it load nothing, and run no script but its own.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { scriptPath } from '../../core/support/install-location';
import type { MapData } from './page-data';

const policyHash = (text: string): string => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;

export function renderPage(data: MapData): string {
  const file = scriptPath('map-page');
  const [script = '', style = ''] = [file, file.replace(/js$/, 'css')].map((one) => readFileSync(one, 'utf8'));
  // With no "<" in it, no name can end the element or open a comment.
  const json = JSON.stringify(data).replaceAll('<', '\\u003c');
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src ${policyHash(script)}; style-src ${policyHash(style)}">
<title>monosparse map</title>
<style>${style}</style>
</head>
<body>
<noscript>This map needs JavaScript.</noscript>
<script type="application/json" id="data">${json}</script>
<script>${script}</script>
</body>
</html>
`;
}
