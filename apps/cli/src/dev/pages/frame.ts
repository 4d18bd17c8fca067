import { escapeHtml } from '../../escape-html.js';

const STYLE = `
:root { color-scheme: light dark; --line: #8886; --accent: #2f74d0; --bad: #d03030; }
body { margin: 0; font: 14px/1.5 system-ui, sans-serif; }
a { color: var(--accent); }
pre { margin: 0; white-space: pre-wrap; overflow-wrap: anywhere; }
.fault { padding: .8rem 1rem; border-left: 4px solid var(--bad); background: #d0303012; }
`;

/** A browser has only six connections to a server, so a page listens only while it is seen. */
const RELOADING = `
let versions;
function listen() {
  versions?.close();
  if (document.hidden) return;
  versions = new EventSource('/_beanboot/version');
  versions.onmessage = ({ data }) => data !== document.documentElement.dataset.version && location.reload();
}
document.addEventListener('visibilitychange', listen);
listen();
`;

interface Page {
  readonly title: string;
  /** That of the service which it shows. */
  readonly version: number;
  readonly style: string;
  readonly html: string;
  readonly script?: string;
}

/** A page that loads nothing from elsewhere, and reloads itself when the service does. */
export function framed({ title, version, style, html, script = '' }: Page): string {
  return `<!doctype html>
<html lang="en" data-version="${version}">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<link rel="icon" href="data:,">
<title>${escapeHtml(title)}</title>
<style>${STYLE}${style}</style>
${html}
<script>${RELOADING}${script}</script>
</html>`;
}
