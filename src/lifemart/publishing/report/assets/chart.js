// Small SVG charts. Text only ever goes in through textContent, so names from the data stay text.
const COLORS = { f: "#d55e00", m: "#0072b2", b: "#00805e", ink: "#1c2330", grey: "#9aa3af" };
const SEX_NAMES = { f: "Women", m: "Men", b: "Both sexes" };
const SVG = "http://www.w3.org/2000/svg";

function add(parent, tag, attributes = {}, text = null) {
  const inSvg = tag === "svg" || parent.namespaceURI === SVG;
  const node = inSvg ? document.createElementNS(SVG, tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  if (text !== null) node.textContent = text;
  return parent.appendChild(node);
}

function fillSelect(id, options, chosen, onChange) {
  const select = document.getElementById(id);
  for (const [value, label] of options) add(select, "option", { value }, label);
  select.value = chosen;
  select.addEventListener("change", onChange);
  return select;
}

function clearFigure(id) {
  const panels = document.querySelector(`#${id} .panels`);
  panels?.replaceChildren();
  return panels;
}

function addPanel(host, title, legend = [], wide = false) {
  const panel = add(host, "div", { class: wide ? "panel wide" : "panel" });
  add(panel, "h4", {}, title);
  const key = add(panel, "div", { class: "legend" }, legend.length ? null : "\u00a0");
  for (const [label, color] of legend) {
    const item = add(key, "span");
    add(item, "i", { style: `background:${color}` });
    item.append(label, " ");
    key.append(" ");
  }
  return panel;
}

function extent(values) {
  return values.reduce(([low, high], v) => [Math.min(low, v), Math.max(high, v)], [Infinity, -Infinity]);
}

function makeScale(values, axis, from, to) {
  const forward = axis.log ? Math.log10 : (value) => value;
  let [low, high] = extent([...values, ...(axis.include ?? [])].map(forward).filter(Number.isFinite));
  const pad = (high - low) * 0.04 || 1;
  [low, high] = [axis.fromZero ? 0 : low - pad, high + pad];
  const rough = (high - low) / (axis.ticks ?? 6);
  const power = 10 ** Math.floor(Math.log10(rough));
  let step = power * [1, 2, 5, 10].find((multiple) => multiple * power >= rough);
  if (axis.log || axis.whole) step = Math.max(step, 1);
  let ticks = [];
  for (let i = Math.ceil(low / step); i * step <= high; i++) ticks.push(axis.log ? 10 ** (i * step) : i * step + 0);
  if (axis.log && high - low < 2) {
    const decades = [-1, 0, 1, 2].map((more) => 10 ** (Math.ceil(low) + more));
    ticks = decades.flatMap((d) => [d, 2 * d, 5 * d]).filter((t) => forward(t) >= low && forward(t) <= high);
  }
  const scale = (value) => (from + ((Math.max(forward(value), low) - low) / (high - low)) * (to - from)).toFixed(1);
  const format = axis.format ?? ((value) => value.toLocaleString("en-US", { maximumSignificantDigits: 6 }));
  return Object.assign(scale, { ticks, format });
}

// Each mark draws one layer: {mark, color, points: [{x, y, low, high, tip}]}.
const MARKS = {
  line(svg, { points, color, dashed, thickness = 1.8 }, x, y) {
    if (points.length === 1) return MARKS.dots(svg, { points, color }, x, y);
    const d = "M" + points.map((p) => `${x(p.x)} ${y(p.y)}`).join("L");
    add(svg, "path", { d, fill: "none", stroke: color, "stroke-width": thickness, "stroke-dasharray": dashed ? "4 3" : "" });
  },
  band(svg, layer, x, y) {
    const { points, color } = layer;
    if (points.length === 1) return MARKS.whiskers(svg, layer, x, y);
    const edges = [...points.map((p) => [p.x, p.low]), ...points.map((p) => [p.x, p.high]).reverse()];
    add(svg, "path", { d: `M${edges.map(([a, b]) => `${x(a)} ${y(b)}`).join("L")}z`, fill: color, opacity: 0.2 });
  },
  whiskers(svg, { points, color }, x, y) {
    add(svg, "path", { d: points.map((p) => `M${x(p.x)} ${y(p.low)}V${y(p.high)}`).join(""), stroke: color });
  },
  dots(svg, { points, color, radius = 2.4 }, x, y) {
    for (const p of points) {
      const fill = p.ring ? "none" : p.open ? "#fff" : color;
      const dot = add(svg, "circle", { cx: x(p.x), cy: y(p.y), r: radius, fill, stroke: color });
      if (p.tip) add(dot, "title", {}, p.tip);
    }
  },
  spans(svg, { points, color }, x, y) {
    for (const p of points) {
      add(svg, "path", { d: `M${x(p.from)} ${y(p.y)}H${x(p.to)}`, stroke: color, "stroke-width": 2 });
      if (p.label) add(svg, "text", { x: x((p.from + p.to) / 2), y: y(p.y), dy: -5, "text-anchor": "middle" }, p.label);
    }
  },
  bars(svg, { points, color }, x, y) {
    for (const p of points) {
      const [left, right] = [x(p.from), x(p.to)];
      const size = { width: Math.max(right - left - 0.6, 0.6), height: Math.abs(y(0) - y(p.y)) };
      add(svg, "rect", { x: left, y: y(Math.max(p.y, 0)), ...size, fill: p.color ?? color });
    }
  },
};

function chart(host, { title, legend, x: xAxis, y: yAxis, layers, wide, width = wide ? 920 : 450, height = 250 }) {
  layers = layers.filter((layer) => layer.points.length);
  const panel = addPanel(host, title, layers.length ? legend : [], wide);
  if (!layers.length) return add(panel, "p", { class: "quiet" }, "Nothing can be shown for this choice.");
  // On a phone the chart is drawn narrower, so that its labels do not shrink.
  const isNarrow = document.body.clientWidth < 450;
  if (isNarrow) width = Math.max(document.body.clientWidth - 32, 260);
  const svg = add(panel, "svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": title });
  const all = (...keys) => layers.flatMap((l) => l.points.flatMap((p) => keys.map((k) => p[k] ?? NaN)));
  const y = makeScale(all("y", "low", "high"), yAxis, height - 36, 6);
  const left = 22 + 6.2 * Math.max(2, ...y.ticks.map((tick) => y.format(tick).length));
  const x = makeScale(all("x", "from", "to"), isNarrow ? { ...xAxis, ticks: 5 } : xAxis, left + 4, width - 14);
  for (const tick of y.ticks) {
    add(svg, "path", { d: `M${left + 4} ${y(tick)}H${width - 14}`, stroke: "#e7eaee" });
    add(svg, "text", { x: left, y: y(tick), dy: 4, "text-anchor": "end" }, y.format(tick));
  }
  for (const tick of x.ticks) add(svg, "text", { x: x(tick), y: height - 21, "text-anchor": "middle" }, x.format(tick));
  add(svg, "text", { x: (left + width) / 2, y: height - 4, "text-anchor": "middle" }, xAxis.label ?? "");
  add(svg, "text", { transform: `translate(10 ${height / 2 - 15}) rotate(-90)`, "text-anchor": "middle" }, yAxis.label);
  for (const layer of layers) MARKS[layer.mark](svg, layer, x, y);
}
