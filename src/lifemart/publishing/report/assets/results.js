// The page of results: its pickers, its figures and its table.
const MEASURES = [
  ["e0", "Life expectancy at birth, years", 1, 1],
  ["e65", "Life expectancy at 65, years", 1, 1],
  ["q5_0", "Deaths before 5, per 1,000 born", 1000, 1],
  ["q45_15", "Deaths before 60, per 1,000 aged 15", 1000, 0],
  ["standardised_rate", "Standardised death rate, per 100,000", 1, 0],
  ["lifespan_disparity", "Lifespan disparity, years", 1, 1],
];
const YEARS = { label: "Years of life" };
const RATE_LEGEND = [["Lower death rate", "#7fb2d6"], ["Higher death rate", "#e3a06b"]];
const rateColor = (row) => RATE_LEGEND[+(row.y < 0)][1];
const byId = (id) => document.getElementById(id);
const bounded = (rows) => rows.filter((row) => !Number.isNaN(row.low));

function drawTrend(host, { place, trend, pool, poolTrend, periods }, color) {
  const points = (rows) => rows.map((row) => ({ ...row, x: (row.year + row.last) / 2, tip: `${spanOf(row)}: ${fixed(row.y)}` }));
  // A line is broken where years are missing or withheld.
  const runs = (rows) =>
    points(rows).reduce((found, row) => {
      const last = found.at(-1);
      return last?.at(-1).last + 1 >= row.year ? (last.push(row), found) : [...found, [row]];
    }, []);
  const layers = (rows, shade) =>
    runs(rows).flatMap((run) => [{ mark: "band", color: shade, points: bounded(run) }, { mark: "line", color: shade, points: run }]);
  chart(host, {
    title: "Life expectancy over time",
    legend: [
      [place.label, color],
      ...(poolTrend.length ? [[DATA.places[pool].label, COLORS.grey]] : []),
      ...(periods.length ? [["Years together", COLORS.ink]] : []),
    ],
    x: { whole: true, format: String },
    y: YEARS,
    layers: [
      ...layers(poolTrend, COLORS.grey),
      ...layers(trend, color),
      { mark: "spans", color: COLORS.ink, points: periods.map((row) => ({ y: row.y, from: row.year, to: row.last })) },
    ],
  });
}

function drawPeers(host, { place, latest, peers }, color) {
  const points = peers.map((row, i) => ({ ...row, x: i + 1, tip: `${DATA.places[row.place].label}: ${fixed(row.y)}` }));
  const layers = (some, shade, radius) => [
    { mark: "whiskers", color: shade, points: bounded(some) },
    { mark: "dots", color: shade, radius, points: some },
  ];
  chart(host, {
    title: `Among the ${PLURALS[place.level]}, ${spanOf(latest)}`,
    legend: [[place.label, color], ["The others", COLORS.grey]],
    x: { whole: true, label: "In order, from the longest life" },
    y: YEARS,
    layers: [
      ...layers(points, COLORS.grey, points.length > 50 ? 1.1 : 2.4),
      ...layers(points.filter((point) => point.place === latest.place), color, 4),
    ],
  });
}

function drawSubgroups(host, { place, subgroups }, color) {
  const points = subgroups.map((row, i) => ({ ...row, x: i + 1, open: Boolean(row.doubt), tip: `${row.name}: ${fixed(row.y)}` }));
  // Long names do not fit under the points, so the legend numbers them.
  const fits = points.every(({ name }) => name.length * points.length <= 50);
  const shade = (point) => (place.subgroup === null || point.name === place.subgroup ? color : COLORS.grey);
  chart(host, {
    title: `By group, ${spanOf(subgroups[0])}`,
    legend: fits ? [] : points.map((point) => [`${point.x} ${point.name}`, shade(point)]),
    x: { whole: true, ticks: 2 * points.length, include: [0.6, points.length + 0.4], format: (x) => (fits ? points[x - 1]?.name ?? "" : x), label: "Group" },
    y: YEARS,
    layers: points.flatMap((point) => [
      { mark: "whiskers", color: shade(point), points: bounded([point]) },
      { mark: "dots", color: shade(point), radius: 4, points: [point] },
    ]),
  });
}

function drawAges(host, byAge, base) {
  const widest = Math.max(...byAge.slice(1).map((row, i) => row.age - byAge[i].age));
  const points = byAge.map((row, i) => {
    const to = byAge[i + 1]?.age ?? row.age + widest;
    return { ...row, from: row.age, to, x: (row.age + to) / 2, color: rateColor(row) };
  });
  chart(host, {
    title: `The gap to ${base} by age, ${spanOf(byAge[0])}`,
    legend: RATE_LEGEND,
    x: { whole: true, label: `Age (the last bar is ${byAge.at(-1).age} and over)` },
    y: { label: "Years of life gained or lost", include: [0] },
    layers: [{ mark: "bars", points }, { mark: "whiskers", color: "#5a6472", points: bounded(points) }],
  });
}

function drawCauses(host, causes, title) {
  const [width, left, line] = [Math.min(450, Math.max(document.body.clientWidth - 32, 260)), 150, 26];
  const height = line * causes.length + 42;
  const svg = add(addPanel(host, title, RATE_LEGEND), "svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": title });
  const x = makeScale(causes.flatMap((row) => [row.y, row.low, row.high]), { include: [0], ticks: 6 }, left + 6, width - 14);
  for (const tick of x.ticks) {
    add(svg, "path", { d: `M${x(tick)} 2V${height - 36}`, stroke: tick ? "#e7eaee" : COLORS.grey });
    add(svg, "text", { x: x(tick), y: height - 21, "text-anchor": "middle" }, x.format(tick));
  }
  add(svg, "text", { x: (left + width) / 2, y: height - 4, "text-anchor": "middle" }, "Years of life gained or lost");
  causes.forEach((row, i) => {
    const y = line * (i + 0.5) + 2;
    const label = add(svg, "text", { x: left, y, dy: 4, "text-anchor": "end" }, row.name.length > 26 ? `${row.name.slice(0, 25)}…` : row.name);
    add(label, "title", {}, row.name);
    add(svg, "rect", { x: x(Math.min(row.y, 0)), y: y - 8, width: Math.abs(x(row.y) - x(0)), height: 16, fill: rateColor(row) });
    add(svg, "path", { d: `M${x(row.low)} ${y}H${x(row.high)}`, stroke: "#5a6472" });
  });
}

function drawMap(host, { place, latest, inYear, isIn }) {
  const wholeOf = (i) => DATA.places[DATA.places[i].whole];
  const shown = [...DATA.places.keys()].filter((i) => wholeOf(i).outline && isIn(DATA.places[i]));
  if (shown.length < 2) return;
  const e0 = new Map(inYear.map((row) => [row.place, row.y]));
  const { legend, paint } = shading(shown.filter((i) => e0.has(i)).map((i) => e0.get(i)));
  const members = new Set(place.level === "pool" ? [] : place.members);
  const shapes = shown.map((index) => {
    const [[fill, note], { outline, label }] = [paint(e0.get(index)), wholeOf(index)];
    return { index, fill, outline, tip: label + note, isChosen: members.has(index) };
  });
  const title = `Life expectancy by area, ${spanOf(latest)}`;
  addMap(addPanel(host, title, legend), title, shapes, (index) => {
    byId("place").value = DATA.places[index].whole;
    draw();
  });
}

function fillTable({ place, pool, latest, periods }, choice) {
  const table = byId("measures");
  table.replaceChildren();
  const newest = MEASURES.flatMap(([measure]) => figures(measure, choice)).sort((a, b) => a.year - b.year).at(-1) ?? latest;
  if (!newest) return;
  const columns = [
    { heading: `${place.label}, ${spanOf(newest)}`, prefix: "", place: choice.place, span: newest },
    ...periods.slice(-1).map((span) => ({ heading: spanOf(span), prefix: "period ", place: choice.place, span })),
    ...(pool === null ? [] : [{ heading: `${DATA.places[pool].label}, ${spanOf(newest)}`, prefix: "", place: pool, span: newest }]),
  ];
  const head = add(table, "tr");
  add(head, "td");
  for (const { heading } of columns) add(head, "th", { class: "n", scope: "col" }, heading);
  for (const [measure, name, scale, digits] of MEASURES) {
    const cells = columns.map(({ prefix, place, span }) =>
      figures(prefix + measure, { ...choice, place }).find((row) => row.year === span.year && row.last === span.last),
    );
    if (!cells.some(Boolean)) continue;
    const line = add(table, "tr");
    add(line, "th", { scope: "row", style: "font-weight:normal" }, name);
    for (const row of cells) {
      const cell = add(line, "td", { class: "n" }, row ? `${fixed(scale * row.y, digits)} ` : "–");
      if (row) add(cell, "small", {}, rangeOf({ low: scale * row.low, high: scale * row.high }, digits));
    }
  }
}

function draw() {
  const whole = +byId("place").value;
  for (const option of byId("subgroup")?.options ?? []) option.disabled = partOf(whole, option.value || null) < 0;
  if (byId("subgroup")?.selectedOptions[0].disabled) byId("subgroup").value = "";
  const choice = { place: partOf(whole, byId("subgroup")?.value || null), sex: byId("sex").value, method: byId("method").value };
  const facts = factsOf(choice);
  document.title = byId("title").textContent = `Life expectancy: ${facts.place.label}${facts.place.subgroup ? `, group ${facts.place.subgroup}` : ""}`;
  const size = facts.place.level === "area" ? [] : [`${facts.place.members.length} area${facts.place.members.length > 1 ? "s" : ""}`];
  byId("subtitle").textContent = [SEX_NAMES[choice.sex], ...size, DATA.methodNames[choice.method]].join(" · ");
  byId("sentences").replaceChildren();
  for (const sentence of sentencesOf(facts)) add(byId("sentences"), "li", {}, sentence);
  const host = clearFigure("figures");
  if (facts.trend.length) drawTrend(host, facts, COLORS[choice.sex]);
  if (facts.peers.length > 1) drawPeers(host, facts, COLORS[choice.sex]);
  if (facts.byAge.length > 1 && facts.pool !== null) drawAges(host, facts.byAge, inSentence(DATA.places[facts.pool].label));
  const { pool, change, subgroups } = facts.causes;
  if (pool.length && facts.pool !== null) drawCauses(host, pool, `The gap to ${inSentence(DATA.places[facts.pool].label)} by cause, ${spanOf(pool[0])}`);
  if (change.length) drawCauses(host, change, `The change since ${spanOf(change[0])} by cause`);
  if (facts.subgroups.length > 1) drawSubgroups(host, facts, COLORS[choice.sex]);
  if (facts.subgroupByAge.length > 1) drawAges(host, facts.subgroupByAge, `the group ${REFERENCE}`);
  if (subgroups.length) drawCauses(host, subgroups, `The gap to the group ${REFERENCE} by cause, ${spanOf(subgroups[0])}`);
  if (facts.latest) drawMap(host, facts);
  fillTable(facts, choice);
}

if (COLUMNS.area.length) {
  const [present, held] = [new Set(COLUMNS.sex), new Set(COLUMNS.area)];
  const sexes = DATA.labels.sex.filter((_, s) => present.has(s));
  const picker = fillSelect("place", [], "", draw);
  for (const [level, plural] of Object.entries(PLURALS).reverse()) {
    const own = [...DATA.places.entries()].filter(([i, place]) => place.level === level && i === place.whole && held.has(i));
    const group = own.length && add(picker, "optgroup", { label: plural[0].toUpperCase() + plural.slice(1) });
    for (const [value, { label, place }] of own) add(group, "option", { value }, label.includes(place) || place === "all" ? label : `${label} (${place})`);
  }
  picker.value = (picker.querySelector("optgroup:last-child option") ?? picker.options[0]).value;
  if (byId("subgroup")) fillSelect("subgroup", [["", "Everyone"], ...DATA.subgroups.map((own) => [own.subgroup, own.subgroup])], "", draw);
  fillSelect("sex", sexes.map((sex) => [sex, SEX_NAMES[sex]]), sexes.at(-1), draw);
  fillSelect("method", Object.entries(DATA.methodNames), DATA.labels.method[0], draw);
  draw();
} else {
  add(byId("sentences"), "li", {}, `This build has no life expectancy to show.${DATA.withholds ? " Figures that could give away a small count of deaths are withheld." : ""}`);
  document.querySelector(".controls").hidden = true;
}
