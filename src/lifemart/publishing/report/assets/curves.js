// The data of the page, and the curves that results.py packed into rows of eight 16-bit numbers.
const DATA = JSON.parse(document.getElementById("data").textContent);
const SEXES = ["f", "m", "b"];
const UNPACK = { e0: (value) => value / 100, mx: (value) => Math.exp(value / 2000 - 20) };
const unpacked = {};

function packedRows(measure) {
  if (!unpacked[measure]) {
    const text = atob(DATA.curves[measure]);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    unpacked[measure] = new Uint16Array(bytes.buffer);
  }
  return unpacked[measure];
}

// The rows of one measure that have the given area (by its index), method, sex and year.
function curves(measure, { area, method, sex, year } = {}) {
  const rows = packedRows(measure);
  const wanted = [area, method && DATA.methods.indexOf(method), sex && SEXES.indexOf(sex), year];
  const tests = [...wanted.entries()].filter(([, value]) => value !== undefined);
  const found = [];
  scan: for (let i = 0; i < rows.length; i += 8) {
    for (let t = 0; t < tests.length; t++) if (rows[i + tests[t][0]] !== tests[t][1]) continue scan;
    const [y, low, high] = [5, 6, 7].map((k) => UNPACK[measure](rows[i + k]));
    const [method, sex] = [DATA.methods[rows[i + 1]], SEXES[rows[i + 2]]];
    found.push({ area: rows[i], method, sex, year: rows[i + 3], age: rows[i + 4], y, low, high });
  }
  return found;
}

function distinct(measure, column) {
  const [rows, values] = [packedRows(measure), new Set()];
  for (let i = { sex: 2, year: 3 }[column]; i < rows.length; i += 8) values.add(rows[i]);
  return [...values].sort((a, b) => a - b);
}

const areaLabel = (area) => area.area_label;

// In a list to choose from, an area can also be found by its code.
function areaOption({ area, area_label: label }) {
  return label.includes(area) || area === "all" ? label : `${label} (${area})`;
}

// Lines with bands for a model, and dots with whiskers for direct estimates.
function curveLayers(rows, along) {
  return DATA.methods.flatMap((method) =>
    SEXES.flatMap((sex) => {
      const points = rows
        .filter((row) => row.method === method && row.sex === sex)
        .map((row) => ({ ...row, x: row[along], tip: `${row[along]}: ${row.y.toPrecision(3)}` }));
      const marks = method === "direct" ? ["whiskers", "dots"] : ["band", "line"];
      return marks.map((mark) => ({ mark, points, color: COLORS[sex] }));
    }),
  );
}

function sexLegend(rows) {
  return SEXES.filter((sex) => rows.some((row) => row.sex === sex)).map((sex) => [SEX_NAMES[sex], COLORS[sex]]);
}
