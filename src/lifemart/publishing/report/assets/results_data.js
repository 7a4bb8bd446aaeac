// The columns that results_page.py packed. Rows are in order of sex, figure, method, place, year and age.
const DATA = JSON.parse(document.getElementById("data").textContent);
const COLUMNS = Object.fromEntries(
  Object.entries(DATA.columns).map(([name, [kind, packed]]) => {
    const text = atob(packed);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    return [name, new globalThis[kind](bytes.buffer)];
  }),
);

// The rows of one figure, for one place (by its position) or for all.
function figures(figure, { method, sex, place }) {
  const [f, m, s] = Object.entries({ figure, method, sex }).map(([name, label]) => DATA.labels[name].indexOf(label));
  const c = COLUMNS;
  const found = [];
  for (let i = 0; i < c.area.length; i++) {
    if (c.figure[i] !== f || c.method[i] !== m || c.sex[i] !== s || (place !== undefined && c.area[i] !== place)) continue;
    const span = { year: c.year[i], last: c.year_last[i] };
    found.push({ place: c.area[i], ...span, age: c.age[i], y: c.estimate[i], low: c.lower[i], high: c.upper[i] });
  }
  return found;
}

// With the rounded values that stand in for those that are withheld.
function lifeExpectancies(choice) {
  const rounded = figures("approximate e0", choice).map((row) => ({ ...row, isApproximate: true }));
  return [...figures("e0", choice), ...rounded].sort((a, b) => a.year - b.year);
}

// The position of a place's subgroup, or of its whole population for null. It is -1 if there is none.
const partOf = (whole, subgroup) => DATA.places.findIndex((other) => other.whole === whole && other.subgroup === subgroup);
const REFERENCE = DATA.subgroups.find((own) => own.is_reference)?.subgroup;

// Each subgroup of a place in one span of years, with its gap to the reference and any doubt about it.
function subgroupsOf(choice, whole) {
  const of = (figure, place) => figures(figure, { ...choice, place });
  const parts = DATA.subgroups.map(({ subgroup }) => partOf(whole, subgroup)).filter((place) => place >= 0);
  const rows = parts.flatMap((place) => of("e0", place));
  const year = Math.max(...rows.map((row) => row.year));
  const inYear = (found) => found.find((row) => row.year === year);
  return rows.filter((row) => row.year === year).map((row) => ({
    ...row,
    name: DATA.places[row.place].subgroup,
    gap: inYear(of("subgroups", row.place)),
    doubt: ["implausibly_high", "mostly_prior"].find((flag) => inYear(of(flag, row.place))),
  }));
}

// The causes that count most in a contrast, the largest first.
function causesOf(kind, choice) {
  const named = figures(`${kind} by cause`, choice).map((row) => ({ ...row, name: DATA.causes[row.age].replaceAll("_", " ") }));
  return named.sort((a, b) => Math.abs(b.y) - Math.abs(a.y));
}

// All that the page says of one place, sex and method.
function factsOf(choice) {
  const place = DATA.places[choice.place];
  const isIn = (other) => other.subgroup === place.subgroup && other.pools.some((pool) => place.pools.includes(pool));
  const within = DATA.places.findIndex((other) => other.level === "pool" && isIn(other));
  const hasPool = within >= 0 && place.pools.length === 1 && DATA.places[within].members.length > place.members.length;
  const trend = lifeExpectancies(choice);
  const latest = trend.at(-1);
  const inYear = latest ? lifeExpectancies({ ...choice, place: undefined }).filter((row) => row.year === latest.year) : [];
  // Areas stand among those of their pool. Regions and pools stand among all of their kind.
  const isPeer = (other) => other.level === place.level && other.subgroup === place.subgroup && (place.level !== "area" || isIn(other));
  const ofLatest = (rows) => rows.filter((row) => row.year === latest?.year);
  return {
    place,
    trend,
    latest,
    inYear,
    isIn,
    pool: hasPool ? within : null,
    poolTrend: hasPool ? lifeExpectancies({ ...choice, place: within }) : [],
    peers: inYear.filter((row) => isPeer(DATA.places[row.place])).sort((a, b) => b.y - a.y),
    peerCount: DATA.places.filter(isPeer).length,
    periods: figures("period e0", choice),
    incomplete: figures("incomplete", { ...choice, place: hasPool ? within : choice.place }),
    change: figures("change", choice)[0],
    gap: ofLatest(figures("pool", choice))[0],
    byAge: ofLatest(figures("pool by age", choice)),
    rank: ofLatest(figures("rank", choice))[0],
    subgroups: subgroupsOf(choice, place.whole),
    subgroupByAge: ofLatest(figures("subgroups by age", choice)),
    causes: Object.fromEntries(["pool", "change", "subgroups"].map((kind) => [kind, causesOf(kind, choice)])),
    slope: figures("slope_index", choice).at(-1),
    sexGap: ofLatest(figures("sexes", { ...choice, sex: "f" }))[0],
  };
}
