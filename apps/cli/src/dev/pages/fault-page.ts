import { escapeHtml } from '../../escape-html.js';
import type { Fault } from '../protocol.js';
import { framed } from './frame.js';

export function faultPage(title: string, { text }: Fault, version: number): string {
  const html = `<main>
<h1>${escapeHtml(title)}</h1>
<pre class="fault">${escapeHtml(text)}</pre>
<p>Mend it and save, and this page reloads. <a href="/_beanboot">See the beans and settings.</a></p>
</main>`;
  return framed({ title, version, html, style: 'main { max-width: 60rem; margin: 3rem auto; padding: 0 1rem; }' });
}
