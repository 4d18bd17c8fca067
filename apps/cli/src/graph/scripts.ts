/** The canvas is moved and scaled as a whole. It stays fitted to the window until the reader moves it. */
export const ZOOMING = `
const [frame, canvas] = ['main', '#canvas'].map((it) => document.querySelector(it));
const MARGIN = 16;
let view = { x: 0, y: 0, scale: 1, isFitted: true };

function show(x, y, scale, isFitted = false) {
  view = { x, y, scale, isFitted };
  canvas.style.transform = 'translate(' + x + 'px,' + y + 'px) scale(' + scale + ')';
}

function fittingScale() {
  const room = (length) => Math.max(length - 2 * MARGIN, 1);
  return Math.min(1, room(frame.clientWidth) / canvas.offsetWidth, room(frame.clientHeight) / canvas.offsetHeight);
}

function fit() {
  show(MARGIN, MARGIN, fittingScale(), true);
}

function zoom(factor, x = frame.clientWidth / 2, y = frame.clientHeight / 2) {
  const scale = Math.min(Math.max(view.scale * factor, fittingScale() / 2), 3);
  const by = scale / view.scale;
  show(x - (x - view.x) * by, y - (y - view.y) * by, scale);
}

function reveal(box) {
  const [inner, outer] = [box, frame].map((it) => it.getBoundingClientRect());
  const isInView = inner.left >= outer.left && inner.right <= outer.right && inner.top >= outer.top && inner.bottom <= outer.bottom;
  if (isInView && view.scale > 0.5) return;
  const scale = Math.max(view.scale, 0.8);
  const centred = (length, start, size) => length / 2 - (start + size / 2) * scale;
  show(centred(frame.clientWidth, box.offsetLeft, box.offsetWidth), centred(frame.clientHeight, box.offsetTop, box.offsetHeight), scale);
}

document.querySelector('#zoom-in').onclick = () => zoom(1.25);
document.querySelector('#zoom-out').onclick = () => zoom(0.8);
document.querySelector('#fit').onclick = fit;

frame.addEventListener('wheel', (event) => {
  event.preventDefault();
  const { left, top } = frame.getBoundingClientRect();
  zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)), event.clientX - left, event.clientY - top);
}, { passive: false });

frame.onpointerdown = ({ button, target, pointerId, clientX, clientY }) => {
  if (button || target.closest('button')) return;
  const from = view;
  frame.setPointerCapture(pointerId);
  frame.onpointermove = (now) => show(from.x + now.clientX - clientX, from.y + now.clientY - clientY, view.scale);
};
frame.onpointerup = frame.onpointercancel = () => (frame.onpointermove = null);

canvas.addEventListener('focusin', ({ target }) => target.matches(':focus-visible') && reveal(target));
new ResizeObserver(() => view.isFitted && fit()).observe(frame);
fit();
`;

/** Searching, and showing why one bean is there. */
export const PICKING = `
const [search, count, details] = ['input', 'output', '#details'].map((it) => document.querySelector(it));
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
  if (wanted && matches.length) reveal(matches[0]);
};

search.onkeydown = ({ key }) => {
  if (key !== 'Enter' || !matches.length) return;
  const box = matches[next++ % matches.length];
  reveal(box);
  pick(box);
};
`;
