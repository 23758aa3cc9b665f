// The curves that a selection shows. The chart, its key, the table and the CSV are all made from them.

const { colours: COLOURS, greys: GREYS, dashes: DASHES, ink: INK } = INDEX.palette;
const cycle = (values, number) => values[number % values.length];

function countryName(key) {
  const { label, synthetic } = COUNTRIES.get(key);
  return synthetic ? `${label} (synthetic)` : label;
}

const fullName = (profile) => `${countryName(profile.country)}, ${profile.sex}, ${profile.wl}-year window`;

// Only what tells a profile from the others shown.
function shortName(profile, profiles) {
  const parts = { country: countryName(profile.country), sex: profile.sex, wl: `${profile.wl}-year window` };
  return Object.keys(parts)
    .filter((key) => profiles.some((other) => other[key] !== profile[key]))
    .map((key) => parts[key]);
}

// A curve's `columns` hold one value for each age, under the names of profile.csv. `main` is its line.
function curve(profile, about, columns) {
  const present = Object.entries(columns).filter(([, values]) => values && values.some((value) => value !== null));
  return { profile, view: viewOf(profile), ...about, columns: Object.fromEntries(present) };
}

function baselineCurve(profile, selection, names, look) {
  const { rate, lower, upper, events, exposure, raw_rate, raw_se, published } = viewOf(profile).baseline;
  const alone = !selection.covariate;
  const name = names.join(", ") || "Baseline";
  return curve(
    profile,
    { name, covariate: "baseline", level: "baseline", main: "rate", ...look },
    {
      rate,
      ...(alone && selection.bands && { lower, upper }),
      ...(alone && selection.raw && { events, exposure, raw_rate, raw_se }),
      ...(alone && selection.published && { published_rate: published }),
    },
  );
}

function levelCurve(profile, selection, level, name, look) {
  const about = { name, covariate: selection.covariate, level: level.name, ...look };
  if (selection.measure === "risks") {
    const columns = { published_relative_risk: selection.published && level.published };
    return curve(profile, { ...about, main: "relative_risk" }, { relative_risk: level.relative_risk, ...columns });
  }
  const { rate, lower, upper } = level;
  return curve(profile, { ...about, main: "rate" }, { rate, ...(selection.bands && { lower, upper }) });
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
    view.ages.map((age, row) => [
      ...[country, COUNTRIES.get(country).label, transition, wl, sex, view.synthetic, age, covariate, level],
      ...numbers.map((name) => columns[name]?.[row]),
      isExtrapolated(view, age),
    ]),
  );
  const lines = [[...keys, ...numbers, "extrapolated"], ...rows].map((row) => row.map(csvCell).join(","));
  // Without the byte-order mark, Excel misreads letters outside ASCII.
  return `\ufeff${lines.join("\n")}\n`;
}
