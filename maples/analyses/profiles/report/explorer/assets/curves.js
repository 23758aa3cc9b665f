// The curves that a selection shows. The chart, its key, the table and the CSV are all made from them.

const { colours: COLOURS, greys: GREYS, dashes: DASHES, ink: INK } = INDEX.palette;
const cycle = (values, number) => values[number % values.length];

function countryName(key) {
  const { label, synthetic } = COUNTRIES.get(key);
  return synthetic ? `${label} (synthetic)` : label;
}

const fullName = (profile) => `${countryName(profile.country)}, ${profile.sex}, ${profile.window}`;

// Only what tells a profile from the others shown.
function shortName(profile, profiles) {
  const parts = { country: countryName(profile.country), sex: profile.sex, window: profile.window };
  return Object.keys(parts)
    .filter((key) => profiles.some((other) => other[key] !== profile[key]))
    .map((key) => parts[key]);
}

// A curve's `columns` hold one value for each age, under the names of profile.csv. `main` is its line.
// The axis has room for that line in the rows `central`, which are all of them unless it says otherwise.
function curve(profile, about, columns) {
  const present = Object.entries(columns).filter(([, values]) => values && values.some((value) => value !== null));
  return { profile, view: viewOf(profile), central: [0], ...about, columns: Object.fromEntries(present) };
}

// The rows that hold the middle nine tenths of the events.
function centralRows(events) {
  let total = 0;
  const sums = events.map((value) => (total += value));
  return [sums.findIndex((sum) => sum >= 0.05 * total), sums.findIndex((sum) => sum >= 0.95 * total) + 1];
}

function rateColumns({ rate, lower, upper, events, cases, exposure, raw_rate, raw_se }, { bands, raw }) {
  return { rate, ...(bands && { lower, upper }), ...(raw && { events, cases, exposure, raw_rate, raw_se }) };
}

// Beside the levels of a covariate, the baseline is only a line.
function baselineCurve(profile, selection, names, look) {
  const { baseline } = viewOf(profile);
  const about = { name: names.join(", ") || "Baseline", covariate: "baseline", level: "baseline", main: "rate" };
  const columns = selection.covariate
    ? { rate: baseline.rate }
    : { ...rateColumns(baseline, selection), published_rate: selection.published && baseline.published };
  return curve(profile, { ...about, ...look }, columns);
}

function levelCurve(profile, selection, level, name, look) {
  const about = { name, covariate: selection.covariate, level: level.name, ...look };
  if (selection.measure === "risks") {
    const columns = { published_relative_risk: selection.published && level.published };
    return curve(profile, { ...about, main: "relative_risk" }, { relative_risk: level.relative_risk, ...columns });
  }
  const central = selection.scale === "log" ? [0] : centralRows(level.events);
  return curve(profile, { ...about, main: "rate", central }, rateColumns(level, selection));
}

// One profile's levels differ in colour and dashes. In an overlay, colour is the profile and dashes the level.
function curvesOf(selection, profiles) {
  const overlay = profiles.length > 1;
  const allLevels = [...(covariatesOf(profiles).get(selection.covariate)?.levels.keys() ?? [])];
  const curves = profiles.flatMap((profile, number) => {
    const names = shortName(profile, profiles);
    const own = { colour: cycle(COLOURS, number), dashes: cycle(DASHES, number) };
    if (!selection.covariate) return [baselineCurve(profile, selection, names, own)];
    const covariate = viewOf(profile).covariates.find(({ name }) => name === selection.covariate);
    if (!covariate) return [];
    const levels = covariate.levels
      .filter((level) => !selection.level || level.name === selection.level)
      .map((level) => {
        const place = allLevels.indexOf(level.name);
        const colour = overlay ? own.colour : cycle(covariate.grey ? GREYS : COLOURS, place);
        const name = [...names, level.label].join(", ") + (covariate.grey ? " (not significant)" : "");
        const look = overlay && selection.level ? own : { colour, dashes: cycle(DASHES, place) };
        return levelCurve(profile, selection, level, name, look);
      });
    if (overlay || selection.measure === "risks") return levels;
    return [baselineCurve(profile, selection, [], { colour: INK, dashes: [], thin: true }), ...levels];
  });
  return curves.filter(({ columns }) => Object.keys(columns).length);
}

const isExtrapolated = (view, age) => view.extrapolated_from !== null && age >= view.extrapolated_from;

// The same rule as maples.output.as_cell: a spreadsheet must not run a label as a formula.
function csvCell(value) {
  if (typeof value !== "string") return String(value ?? "");
  const text = /^'*[=+\-@\t\r]/.test(value) && !/^[+-]?\d+(\.\d+)?$/.test(value) ? `'${value}` : value;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function csvOf(curves) {
  const numbers = unique(curves.flatMap(({ columns }) => Object.keys(columns)));
  const keys = ["country", "label", "transition", "wl", "sex", "synthetic", "age", "covariate", "level"];
  const rows = curves.flatMap(({ profile: { country, transition, wl, sex }, view, covariate, level, columns }) =>
    view.ages.flatMap((age, row) => {
      const values = numbers.map((name) => columns[name]?.[row] ?? null);
      const place = [country, COUNTRIES.get(country).label, transition, wl, sex, view.synthetic, age, covariate, level];
      const marks = [isExtrapolated(view, age), Boolean(view.flattened?.[row])];
      return values.some((value) => value !== null) ? [[...place, ...values, ...marks]] : [];
    }),
  );
  const lines = [[...keys, ...numbers, "extrapolated", "flattened"], ...rows].map((row) => row.map(csvCell).join(","));
  // Without the byte-order mark, Excel misreads letters outside ASCII.
  return `\ufeff${lines.join("\n")}\n`;
}
