// The area picker, the ranks and the maps.
// Steps of the golden angle never come back to a hue, so no two groups share a colour.
const groupColor = (k) => `hsl(${(k * 137.5) % 360} 60% ${[42, 58, 74][k % 3]}%)`;

function choice() {
  const value = (id) => document.getElementById(id).value;
  return { method: value("method"), area: +value("area"), year: +value("year"), sex: value("sex") };
}

function drawOneArea({ method, area, year, sex }) {
  const host = clearFigure("one-area");
  const shown = [method, "direct"];
  drawLifeExpectancy(host, area, shown);
  const rates = curves("mx", { area, sex }).filter((row) => shown.includes(row.method));
  // With many areas, rates by age are carried for only some years.
  const nearest = rates.reduce((best, row) => (Math.abs(row.year - year) < Math.abs(best - year) ? row.year : best), 0);
  chart(host, {
    title: `Death rates, ${nearest || year}`,
    legend: [[SEX_NAMES[sex], COLORS[sex]]],
    x: { whole: true, label: "Start of the age group" },
    y: PER_THOUSAND,
    layers: curveLayers(rates.filter((row) => row.year === nearest), "age"),
  });
}

function drawRanks(rows, { area, year, sex }) {
  const points = rows
    .filter((row) => DATA.areas[row.area].pool === DATA.areas[area].pool)
    .sort((a, b) => b.y - a.y)
    .map((row, i) => ({ ...row, x: i + 1, tip: `${areaLabel(DATA.areas[row.area])}: ${row.y.toFixed(1)}` }));
  const layers = (some, color, radius) => ["whiskers", "dots"].map((mark) => ({ mark, color, radius, points: some }));
  const areas = DATA.areas.filter((other) => other.pool === DATA.areas[area].pool).length;
  const part = points.length < areas ? `: the ${points.length} of ${areas} areas that can be shown` : "";
  chart(clearFigure("ranks"), {
    title: `${SEX_NAMES[sex]}, ${year}${part}`,
    legend: [[areaLabel(DATA.areas[area]), COLORS.ink], ["Other areas", COLORS.grey]],
    wide: true,
    x: { whole: true, ticks: 12, label: part ? "Order among those shown" : "Rank (1 is the longest life)" },
    y: { label: "Life expectancy, in years" },
    layers: [
      ...layers(points, COLORS.grey, points.length > 100 ? 1.2 : 2.6),
      ...layers(points.filter((point) => point.area === area), COLORS.ink, 3.6),
    ],
  });
}

function drawMap(host, title, legend, shown, chosen, paint) {
  const shapes = shown.map((index) => {
    const [[fill, note], area] = [paint(index), DATA.areas[index]];
    return { index, fill, outline: area.outline, tip: areaLabel(area) + note, isChosen: index === chosen };
  });
  addMap(addPanel(host, title, legend, shown.length > 300), title, shapes, (index) => {
    document.getElementById("area").value = index;
    drawAreas();
  });
}

function drawMaps(rows, { area, year, sex }) {
  const host = clearFigure("maps");
  if (!host) return;
  const whole = document.getElementById("whole-map").checked;
  const shown = [...DATA.areas.keys()].filter(
    (i) => DATA.areas[i].outline && (whole || DATA.areas[i].pool === DATA.areas[area].pool),
  );
  const e0 = new Map(rows.map((row) => [row.area, row.y]));
  const { legend, paint } = shading(shown.filter((i) => e0.has(i)).map((i) => e0.get(i)));
  drawMap(host, `Life expectancy: ${SEX_NAMES[sex].toLowerCase()}, ${year}`, legend, shown, area, (i) => paint(e0.get(i)));
  const groups = new Map(shown.filter((i) => DATA.areas[i].is_group).map((i, k) => [i, k]));
  drawMap(host, "Groups of small areas, a colour for each", [["Not grouped", UNSHADED]], shown, area, (i) => [
    groups.has(i) ? groupColor(groups.get(i)) : UNSHADED,
    "",
  ]);
}

function drawAreas() {
  const chosen = choice();
  const rows = curves("e0", { method: chosen.method, year: chosen.year, sex: chosen.sex });
  drawOneArea(chosen);
  if (DATA.areas.length > 1) drawRanks(rows, chosen);
  drawMaps(rows, chosen);
}

if (document.getElementById("explore")) {
  const both = (column) => [...new Set([...distinct("e0", column), ...distinct("mx", column)])].sort((a, b) => a - b);
  const [years, sexes] = [both("year"), both("sex").map((index) => SEXES[index])];
  fillSelect("method", DATA.methods.map((method) => [method, DATA.methodNames[method]]), DATA.methods[0], drawAreas);
  // It opens on the last table that the first method has for its first area.
  const tables = curves("e0", { method: DATA.methods[0] });
  const opening = tables.filter((row) => row.area === tables[0].area).sort((a, b) => a.year - b.year).at(-1);
  fillSelect("area", DATA.areas.map((area, index) => [index, areaOption(area)]), opening?.area ?? 0, drawAreas);
  fillSelect("year", years.map((year) => [year, year]), opening?.year ?? years.at(-1), drawAreas);
  fillSelect("sex", sexes.map((sex) => [sex, SEX_NAMES[sex]]), opening?.sex ?? sexes.at(-1), drawAreas);
  const whole = document.getElementById("whole-map");
  if (whole) {
    whole.parentElement.hidden = new Set(DATA.areas.map((area) => area.pool)).size === 1;
    whole.addEventListener("change", drawAreas);
  }
  drawAreas();
}
