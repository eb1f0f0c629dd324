/** A page as one file, which needs nothing else. */

/** The page's script and styles, as the build bundles them. */
export interface PageAssets {
  readonly script: string;
  readonly styles: string;
}

/** It may ask no host for anything. A Worker that it makes of a script of its own is bound by the same. */
const POLICY =
  "default-src 'none'; script-src 'unsafe-inline' 'wasm-unsafe-eval'; style-src 'unsafe-inline'; worker-src blob:; img-src data:";

/** All that comes from a source or its path is inside the JSON, where no `<` can end the element. */
export function renderPage(title: string, data: unknown, { script, styles }: PageAssets): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<link rel="icon" href="data:,">
<title>${title}</title>
<style>${styles}</style>
<body>
<noscript>This page needs JavaScript.</noscript>
<script id="data" type="application/json">${JSON.stringify(data).replaceAll("<", "\\u003c")}</script>
<script>${script}</script>
</body>
</html>
`;
}
