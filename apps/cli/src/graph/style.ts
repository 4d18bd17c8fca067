export const STYLE = `
:root { color-scheme: light dark; --line: #8886; --accent: #2f74d0; }
body { margin: 0; height: 100vh; display: grid; grid-template: auto minmax(0, 1fr) / minmax(0, 1fr) min(20rem, 30vw); font: 14px/1.4 system-ui, sans-serif; }
header { grid-column: 1 / 3; display: flex; flex-wrap: wrap; gap: .5rem; align-items: center; padding: .6rem 1rem; border-bottom: 1px solid var(--line); }
header input { width: 16rem; padding: .3rem; font: inherit; }
header output { margin: 0 .5rem; }
header button { min-width: 2rem; padding: .3rem .5rem; font: inherit; }
header span { margin-left: auto; opacity: .65; }
main { position: relative; overflow: clip; cursor: grab; touch-action: none; user-select: none; }
aside { overflow: auto; padding: 1rem; border-left: 1px solid var(--line); overflow-wrap: anywhere; white-space: pre-wrap; }
aside h2 { margin: 0 0 .5rem; font-size: 1.1rem; }
.problem { color: #d03030; margin-top: 0; }
#canvas { position: absolute; transform-origin: 0 0; }
#canvas h2 { position: absolute; left: 0; right: 0; margin: 12px 0 0; font-size: 16px; border-bottom: 1px solid var(--line); opacity: .75; }
svg { position: absolute; overflow: visible; }
path { fill: none; stroke: #888a; marker-end: url(#arrow); }
#arrow { fill: #888; }
#near-arrow { fill: var(--accent); }
path.lazy { stroke-dasharray: 4; }
path.near { stroke: var(--accent); stroke-width: 2; marker-end: url(#near-arrow); }
.focused path:not(.near) { opacity: .2; }
#canvas button { position: absolute; padding: 0 .5rem; font: inherit; line-height: 1.2; text-align: left; cursor: pointer;
  color: CanvasText; background: Canvas; border: 1px solid #888; border-radius: 6px; }
button b, button small { display: block; overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
button small { opacity: .7; }
#canvas .skipped { background: #8882; border-style: dashed; }
#canvas button.near { border-color: var(--accent); box-shadow: 0 0 0 1px var(--accent); }
#canvas .picked { box-shadow: 0 0 0 3px var(--accent); }
#canvas .dim > * { opacity: .15; }
#canvas .dim { border-color: #8883; }
`;
