export const STYLE = `
:root { color-scheme: light dark; --line: #8886; --accent: #2f74d0; }
body { margin: 0; height: 100vh; display: grid; grid-template: auto 1fr / 1fr 22rem; font: 14px/1.4 system-ui, sans-serif; }
header { grid-column: 1 / 3; display: flex; gap: 1rem; align-items: center; padding: .6rem 1rem; border-bottom: 1px solid var(--line); }
header input { width: 20rem; padding: .4rem; font: inherit; }
header span { margin-left: auto; opacity: .65; }
main, aside { overflow: auto; padding: 1rem; }
aside { border-left: 1px solid var(--line); overflow-wrap: anywhere; white-space: pre-wrap; }
aside h2 { margin: 0 0 .5rem; font-size: 1.1rem; }
.problem { color: #d03030; margin-top: 0; }
#canvas { position: relative; }
svg { position: absolute; overflow: visible; }
path { fill: none; stroke: var(--line); }
path.lazy { stroke-dasharray: 4; }
path.near { stroke: var(--accent); stroke-width: 2; }
.focused path:not(.near) { opacity: .2; }
button { position: absolute; padding: 0 .5rem; font: inherit; line-height: 1.2; text-align: left; cursor: pointer;
  color: CanvasText; background: Canvas; border: 1px solid #888; border-radius: 6px; }
button b, button small { display: block; overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
button small { opacity: .7; }
button.skipped { color: #808080; background: #8882; border-style: dashed; }
button.near { border-color: var(--accent); box-shadow: 0 0 0 1px var(--accent); }
button.picked { box-shadow: 0 0 0 3px var(--accent); }
button.dim > * { opacity: .15; }
button.dim { border-color: #8883; }
`;

export const SCRIPT = `
const [search, count, canvas, details] = ['input', 'output', '#canvas', '#details'].map((it) => document.querySelector(it));
const boxes = [...canvas.querySelectorAll('button')];
const paths = [...canvas.querySelectorAll('path')];
const summary = count.value;
let matches = [];
let next = 0;

function add(tag, text) {
  details.appendChild(document.createElement(tag)).textContent = text;
}

function pick(box) {
  const at = boxes.indexOf(box);
  const ends = (end, other) => paths.filter((path) => +path.dataset[end] === at).map((path) => boxes[path.dataset[other]]);
  const related = { Needs: ends('from', 'to'), 'Needed by': ends('to', 'from') };
  for (const path of paths) path.classList.toggle('near', +path.dataset.from === at || +path.dataset.to === at);
  for (const other of boxes) {
    other.classList.toggle('picked', other === box);
    other.classList.toggle('near', Object.values(related).some((list) => list.includes(other)));
  }
  canvas.classList.add('focused');
  details.replaceChildren();
  add('h2', box.firstChild.textContent);
  for (const line of box.lastChild.children) add('p', line.textContent);
  for (const [title, list] of Object.entries(related)) {
    if (list.length) add('p', title + ': ' + list.map((other) => other.firstChild.textContent).join(', '));
  }
}

for (const box of boxes) box.onclick = () => pick(box);

search.oninput = () => {
  const wanted = search.value.trim().toLowerCase();
  matches = boxes.filter((box) => !box.classList.toggle('dim', !box.textContent.toLowerCase().includes(wanted)));
  next = 0;
  count.value = wanted ? matches.length + ' of ' + boxes.length + ' match' : summary;
  if (wanted) matches[0]?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
};

search.onkeydown = ({ key }) => {
  if (key !== 'Enter' || !matches.length) return;
  const box = matches[next++ % matches.length];
  box.scrollIntoView({ block: 'center', inline: 'center' });
  pick(box);
};
`;
