import { escapeHtml } from '../../escape-html.js';
import type { Row } from '../../settings/rows.js';
import type { ContextView, Failed, Started } from '../protocol.js';
import { framed } from './frame.js';

const STYLE = `
body { height: 100vh; display: flex; flex-direction: column; }
header { display: flex; flex-wrap: wrap; gap: 1.5rem; align-items: baseline; padding: .6rem 1rem; border-bottom: 1px solid var(--line); }
h1 { margin: 0; font-size: 1.1rem; }
nav { display: flex; gap: 1rem; }
nav a[aria-current] { color: inherit; font-weight: 600; text-decoration: none; }
header span { margin-left: auto; }
.fault { flex: none; max-height: 35vh; overflow: auto; }
section { flex: 1; min-height: 0; overflow: auto; padding: 1rem; }
#graph { padding: 0; overflow: hidden; }
iframe { width: 100%; height: 100%; border: 0; }
table { border-collapse: collapse; width: 100%; }
th, td { padding: .3rem .6rem; text-align: left; vertical-align: top; border-bottom: 1px solid var(--line); overflow-wrap: anywhere; }
tr.unused { opacity: .55; }
form { display: grid; gap: .8rem; justify-items: start; max-width: 60rem; }
textarea { box-sizing: border-box; width: 100%; height: 16rem; }
`;

/** What is typed into the form outlasts a reload. */
const SCRIPT = `
const sections = [...document.querySelectorAll('section')];
function showTab() {
  const wanted = sections.find(({ id }) => '#' + id === location.hash) ?? sections[0];
  for (const section of sections) section.hidden = section !== wanted;
  for (const tab of document.querySelectorAll('#tabs a')) tab.ariaCurrent = tab.hash === '#' + wanted.id ? 'page' : null;
}
addEventListener('hashchange', showTab);
showTab();

const form = document.querySelector('form');
const { handler, payload } = form.elements;
for (const field of [handler, payload]) {
  const isGone = (value) => field.options && ![...field.options].some((option) => option.value === value);
  const kept = sessionStorage.getItem('beanboot ' + field.name);
  if (kept !== null && !isGone(kept)) field.value = kept;
  field.oninput = () => sessionStorage.setItem('beanboot ' + field.name, field.value);
}
form.onsubmit = async (event) => {
  event.preventDefault();
  const reply = form.querySelector('pre');
  reply.textContent = 'Sent.';
  reply.textContent = await fetch('/_beanboot/invoke/' + encodeURIComponent(handler.value), { method: 'POST', body: payload.value })
    .then((response) => response.text(), () => 'The server has stopped.');
};
`;

interface Shown {
  readonly file: string;
  readonly status: Started | Failed;
  readonly views: readonly ContextView[];
  /** The position of the context to show. */
  readonly shown: number;
  readonly version: number;
}

/** The graph, the report and the settings of the running service, and a form that sends it events. */
export function dashboard({ file, status, views, shown, version }: Shown): string {
  const { report = 'There is no context to show.', rows = [] } = views[shown] ?? {};
  const contexts = views.map(
    (_, at) => `<a href="?context=${at}"${at === shown ? ' aria-current="page"' : ''}>Context ${at + 1}</a>`,
  );
  const html = `<header>
  <h1>${escapeHtml(file)}</h1>
  <nav id="tabs"><a href="#graph">Graph</a><a href="#report">Report</a><a href="#settings">Settings</a><a href="#events">Send an event</a></nav>
  ${contexts.length > 1 ? `<nav>${contexts.join('')}</nav>` : ''}
  <span>${'fault' in status ? 'The service is down' : '<a href="/">The service</a> is running'}</span>
</header>
${'fault' in status ? `<pre class="fault">${escapeHtml(status.fault.text)}</pre>` : ''}
<section id="graph"><iframe title="Graph" src="/_beanboot/graph?context=${shown}"></iframe></section>
<section id="report" hidden><pre>${escapeHtml(report)}</pre></section>
<section id="settings" hidden>${rows.length ? tableOf(rows) : 'No bean injects a properties() type.'}</section>
<section id="events" hidden>${formFor('fault' in status ? [] : status.handlers)}</section>`;
  return framed({ title: `${file} - beanboot`, version, style: STYLE, html, script: SCRIPT });
}

function tableOf(rows: readonly Row[]): string {
  const headings = ['Key', 'Value', 'From', 'Variable', 'Type', 'Description'].map((it) => `<th>${it}</th>`);
  const lines = rows.map(({ key, value, default: fallback, origin, required, variable, type, description, active }) => {
    const from = origin ?? (fallback === undefined ? (required ? 'required, and not set' : 'not set') : 'default');
    const cells = [key, value ?? fallback, active ? from : `${from}; unused`, variable, type, description];
    return `<tr${active ? '' : ' class="unused"'}>${cells.map((it = '') => `<td>${escapeHtml(it)}</td>`).join('')}</tr>`;
  });
  return `<table><tr>${headings.join('')}</tr>${lines.join('\n')}</table>`;
}

function formFor(handlers: readonly string[]): string {
  const options = handlers.map((name) => `<option>${escapeHtml(name)}</option>`);
  return `<form>
  <label>Handler <select name="handler" required>${options.join('')}</select></label>
  <textarea name="payload" aria-label="The event, as JSON" spellcheck="false">{}</textarea>
  <button>Send</button>
  <pre aria-live="polite"></pre>
</form>`;
}
