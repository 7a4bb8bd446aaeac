// Maps, from each area's outline as an SVG path.
const RAMP = ["#f3f0c8", "#c5e1b0", "#85c6ae", "#4aa3b5", "#2b78ab", "#24498f"];
const UNSHADED = "#e4e7eb";

// Classes of equal width, which leave the outer 2% on each side to the end classes.
function shading(figures) {
  const values = [...figures].sort((a, b) => a - b);
  const tail = Math.floor(0.02 * values.length);
  const [low, high] = [values[tail], values.at(-1 - tail)];
  const step = (high - low) / RAMP.length || 1;
  const edge = (k) => (low + k * step).toFixed(1);
  return {
    legend: values.length ? RAMP.map((color, k) => [k ? `${edge(k)}+` : `under ${edge(1)}`, color]) : [],
    paint: (value) =>
      value === undefined
        ? [UNSHADED, ": not shown"]
        : [RAMP[Math.max(0, Math.min(RAMP.length - 1, Math.floor((value - low) / step)))], `: ${value.toFixed(1)}`],
  };
}

// Each shape is {index, outline, fill, tip, isChosen}. A click passes its index to `choose`.
function addMap(panel, title, shapes, choose) {
  const svg = add(panel, "svg", { class: "map", role: "img", "aria-label": title });
  for (const { index, outline, fill, tip } of shapes) {
    add(add(svg, "path", { d: outline, fill, "fill-rule": "evenodd", "data-area": index }), "title", {}, tip);
  }
  for (const { outline } of shapes.filter((shape) => shape.isChosen)) {
    add(svg, "path", { d: outline, fill: "none", style: `stroke:${COLORS.ink};stroke-width:1.5` });
  }
  const { x, y, width, height } = svg.getBBox();
  const margin = 0.01 * Math.max(width, height);
  svg.setAttribute("viewBox", `${x - margin} ${y - margin} ${width + 2 * margin} ${height + 2 * margin}`);
  svg.addEventListener("click", ({ target }) => target.dataset.area && choose(target.dataset.area));
}
