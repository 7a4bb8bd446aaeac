// The sentences of the page of results. A difference is called one only if its interval leaves out zero.
const AGE_BANDS = [0, 15, 45, 65, 80];
const PLURALS = { area: "areas", region: "regions", pool: "pools" };

const fixed = (value, digits = 1) =>
  (+value.toFixed(digits) + 0).toLocaleString("en-US", { minimumFractionDigits: digits }).replace("-", "−");
const spanOf = ({ year, last }) => (last > year ? `${year}–${last}` : `${year}`);
const rangeOf = ({ low, high }, digits) => (Number.isNaN(low) ? "" : `(${fixed(low, digits)} to ${fixed(high, digits)})`);
const isClear = ({ low, high }) => low > 0 || high < 0;
const ordinal = (n) => n + { one: "st", two: "nd", few: "rd", other: "th" }[new Intl.PluralRules("en", { type: "ordinal" }).select(n)];
const inSentence = (label) => label.replace(/^(All|The|Pool|Areas?) /, (word) => word.toLowerCase()).replace(/^(all areas|\d+ (areas|counties) of .*)$/, "$1 together");

// "1.2 years (0.4 to 2.0)", whichever way the difference goes.
function sizeOf({ y, low, high }) {
  const digits = Math.min(Math.abs(low), Math.abs(high)) < 0.05 ? 2 : 1;
  const size = y < 0 ? { low: -high, high: -low } : { low, high };
  return `${fixed(Math.abs(y), digits)} years ${rangeOf(size, digits)}`;
}

const signed = (row) => `${row.y >= 0.05 ? "+" : ""}${fixed(row.y)} years ${rangeOf(row)}`;

function levelSentence({ latest, periods }) {
  const about = latest.isApproximate ? "about " : "";
  const longer = periods.map((row) => ` Over ${spanOf(row)} it was ${fixed(row.y)} ${rangeOf(row)}.`).join("");
  return `Life expectancy at birth in ${spanOf(latest)} was ${about}${fixed(latest.y)} years ${rangeOf(latest)}`.trim() + `.${longer}`;
}

function changeSentence({ change }) {
  if (!change) return null;
  if (!isClear(change)) return `It has not clearly changed since ${spanOf(change)}: the difference is ${signed(change)}.`;
  return `It has ${change.y > 0 ? "risen" : "fallen"} by ${sizeOf(change)} since ${spanOf(change)}.`;
}

function rankSentence({ place, latest, peers, peerCount, rank }) {
  if (peers.length < 2) return null;
  const among = `${peers.length} ${PLURALS[place.level]}${peers.length < peerCount ? " that can be shown" : ""}`;
  const opening = `It ranks ${ordinal(rank?.y ?? 1 + peers.filter((row) => row.y > latest.y).length)} of ${among}, where 1st is the longest life.`;
  if (rank) return rank.low < rank.high ? `${opening} Its true rank could be from ${ordinal(rank.low)} to ${ordinal(rank.high)}.` : opening;
  const near = peers.filter((row) => row.place !== latest.place && row.low <= latest.high && row.high >= latest.low).length;
  return near ? `${opening} Its interval overlaps with ${near} of the others.` : opening;
}

function gapSentence({ place, gap, pool }) {
  if (place.pools.length > 1) return "It lies in several pools, so it is not compared with one.";
  if (!gap || pool === null) return null;
  const name = inSentence(DATA.places[pool].label);
  if (!isClear(gap)) return `Life expectancy does not clearly differ from that in ${name}: the difference is ${signed(gap)}.`;
  return `Life expectancy is ${sizeOf(gap)} ${gap.y > 0 ? "higher" : "lower"} than in ${name}.`;
}

function ageSentence({ gap, byAge }) {
  if (!gap || !isClear(gap) || !byAge.length) return null;
  const bands = AGE_BANDS.map((first, k) => byAge.filter((row) => row.age >= first && row.age < (AGE_BANDS[k + 1] ?? Infinity)))
    .filter((rows) => rows.length)
    .map((rows) => ({ first: rows[0].age, years: Math.sign(gap.y) * rows.reduce((sum, row) => sum + row.y, 0) }));
  const top = bands.reduce((best, band) => (band.years > best.years ? band : best));
  const next = bands[bands.indexOf(top) + 1];
  const ages = next ? `${top.first} to ${next.first - 1}` : `${top.first} and over`;
  const offset = top.years > Math.abs(gap.y) ? " Other ages partly offset that." : "";
  const digits = top.years < 0.1 ? 2 : 1;
  return `The largest part of that gap, about ${fixed(top.years, digits)} years, comes from ${gap.y > 0 ? "lower" : "higher"} death rates at ages ${ages}.${offset}`;
}

// Of the causes that clearly go the way of a clear difference. "Other" explains nothing.
function causeSentence(whole, causes, what) {
  if (!whole || !isClear(whole)) return null;
  const named = causes.filter((row) => isClear(row) && row.y * whole.y > 0 && !/^(other|rest|residual|remainder|unmapped)$/i.test(row.name));
  if (!named.length) return null;
  const parts = named.slice(0, 2).map((row) => `${row.name} (${fixed(Math.abs(row.y), 2)} years)`);
  return `Of the named causes, ${parts.length > 1 ? "those that add" : "the one that adds"} most to ${what} ${parts.length > 1 ? "are" : "is"} ${parts.join(" and ")}.`;
}

const changeCauseSentence = ({ change, causes }) => causeSentence(change, causes.change, "that change");
const gapCauseSentence = ({ gap, causes }) => causeSentence(gap, causes.pool, "that gap");

function sexSentence({ sexGap }) {
  if (!sexGap) return null;
  if (!isClear(sexGap)) return `Women's life expectancy does not clearly differ from men's: the difference is ${signed(sexGap)}.`;
  return `Women's life expectancy is ${sizeOf(sexGap)} ${sexGap.y > 0 ? "higher" : "lower"} than men's.`;
}

function subgroupSentence({ place, subgroups }) {
  const gaps = subgroups.filter((row) => row.gap && (place.subgroup === null || row.name === place.subgroup));
  if (!gaps.length) return null;
  const { name, gap } = gaps.reduce((widest, row) => (Math.abs(row.gap.y) > Math.abs(widest.gap.y) ? row : widest));
  const opening = gaps.length > 1 ? `The group furthest from ${REFERENCE} is ${name}. Its life expectancy` : `The life expectancy of the group ${name}`;
  if (!isClear(gap)) return `${opening} does not clearly differ from that of the group ${REFERENCE}: the difference is ${signed(gap)}.`;
  return `${opening} is ${sizeOf(gap)} ${gap.y > 0 ? "higher" : "lower"} than that of the group ${REFERENCE}.`;
}

function slopeSentence({ slope }) {
  if (!slope) return null;
  const ranked = DATA.subgroups.filter((own) => own.rank !== null).map((own) => own.subgroup);
  return `From the start of group ${ranked[0]} to the end of group ${ranked.at(-1)}, life expectancy in ${spanOf(slope)} changes by ${signed(slope)}. That is the slope index of inequality.`;
}

function doubtSentence({ place, subgroups }) {
  const named = (doubt) => subgroups.filter((row) => row.doubt === doubt && [null, row.name].includes(place.subgroup)).map((row) => row.name).join(", ");
  const [high, weak] = [named("implausibly_high"), named("mostly_prior")];
  return [
    high && `Life expectancy is implausibly high for ${high}: deaths may be recorded under other groups.`,
    weak && `The estimate for ${weak} rests mostly on other areas and groups, for lack of deaths here.`,
  ].filter(Boolean).join(" ");
}

function missingSentence({ place, pool, incomplete }) {
  if (!incomplete.length) return null;
  const years = spanOf(incomplete[0]) + (incomplete.length > 1 ? " and some later years" : "");
  return `In ${years}, the figure for ${inSentence((DATA.places[pool] ?? place).label)} leaves out areas that have no data.`;
}

function sentencesOf(facts) {
  const why = DATA.withholds ? " It may be withheld, because it could give away a small count of deaths." : "";
  if (!facts.latest) return [`This method has no life expectancy to show here.${why}`];
  const sentences = [levelSentence, changeSentence, changeCauseSentence, rankSentence, gapSentence, ageSentence, gapCauseSentence, sexSentence, subgroupSentence, slopeSentence, doubtSentence, missingSentence];
  const found = sentences.map((sentence) => sentence(facts)).filter(Boolean);
  return facts.pool !== null && !facts.gap ? [...found, `This method has no gap to ${inSentence(DATA.places[facts.pool].label)} to show.${why}`] : found;
}
