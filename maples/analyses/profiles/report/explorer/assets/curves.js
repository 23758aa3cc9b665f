// The curves that a selection shows. The chart, its key, the table and the CSV are all made from them.

const { colours: COLOURS, greys: GREYS, dashes: DASHES, ink: INK } = INDEX.palette;
const MODELS = { separate: "published model", joint: "joint model", smooth: "smooth model" };
const CLOCKS = { age: "Age", duration: "Duration" };
const cycle = (values, number) => values[number % values.length];

function countryName(key) {
  const { label, synthetic } = COUNTRIES.get(key);
  return synthetic ? `${label} (synthetic)` : label;
}

const fullName = (profile) => `${countryName(profile.country)}, ${profile.sex}, ${profile.window}`;

// Only what tells a profile from the others shown.
function shortName(profile, profiles) {
  const parts = { country: countryName(profile.country), title: profile.title, sex: profile.sex, window: profile.window };
  return Object.keys(parts)
    .filter((key) => profiles.some((other) => other[key] !== profile[key]))
    .map((key) => parts[key]);
}

// A curve's `columns` hold one value for each age, under the names of profile.csv. `main` is its line.
// The axis has room for that line in the rows `central`, which are all of them unless it says otherwise.
function curve(profile, view, about, columns) {
  const present = Object.entries(columns).filter(([, values]) => values && values.some((value) => value !== null));
  return { profile, view, central: [0], ...about, columns: Object.fromEntries(present) };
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
function baselineCurve(profile, view, selection, names, look) {
  const { baseline } = view;
  const about = { name: names.join(", ") || "Baseline", covariate: "baseline", level: "baseline", main: "rate" };
  const columns = selection.covariate
    ? { rate: baseline.rate }
    : { ...rateColumns(baseline, selection), published_rate: selection.published && baseline.published };
  return curve(profile, view, { ...about, ...look }, columns);
}

function levelCurve(profile, view, selection, level, name, look) {
  const about = { name, covariate: selection.covariate, level: level.name, ...look };
  if (selection.measure === "risks") {
    const columns = { published_relative_risk: selection.published && level.published };
    return curve(profile, view, { ...about, main: "relative_risk" }, { relative_risk: level.relative_risk, ...columns });
  }
  const central = selection.scale === "log" ? [0] : centralRows(level.events);
  return curve(profile, view, { ...about, main: "rate", central }, rateColumns(level, selection));
}

// One profile's levels differ in colour and dashes. In an overlay, colour is the profile and dashes the level.
function curvesOf(selection, profiles) {
  const overlay = profiles.length > 1;
  const views = profiles.map((profile) => viewFor(profile, selection));
  const levelsIn = (view) => covariateIn(view, selection.covariate)?.levels ?? [];
  const allLevels = unique(views.flatMap(levelsIn).map(({ name }) => name));
  const mixed = unique(views.filter((view) => levelsFor(view, selection).length).map(({ model }) => model)).length > 1;
  const curves = profiles.flatMap((profile, number) => {
    const [view, names] = [views[number], shortName(profile, profiles)];
    const own = { colour: cycle(COLOURS, number), dashes: cycle(DASHES, number) };
    if (!selection.covariate) return [baselineCurve(profile, view, selection, names, own)];
    const levels = levelsFor(view, selection).map((level, _, { length }) => {
      const { grey } = covariateIn(view, selection.covariate);
      const place = allLevels.indexOf(level.name);
      const colour = overlay ? own.colour : cycle(grey ? GREYS : COLOURS, place);
      const remarks = [mixed && MODELS[view.model], grey && "not significant"].filter(Boolean).join("; ");
      const name = [...names, level.label].join(", ") + (remarks && ` (${remarks})`);
      const look = overlay && selection.level && length === 1 ? own : { colour, dashes: cycle(DASHES, place) };
      return levelCurve(profile, view, selection, level, name, look);
    });
    if (overlay || selection.measure === "risks" || !levels.length) return levels;
    return [baselineCurve(profile, view, selection, [], { colour: INK, dashes: [], thin: true }), ...levels];
  });
  return curves.filter(({ columns }) => Object.keys(columns).length);
}

// What the chart has for a selection. Profiles on another clock than the first are left out. If none has the
// covariate or level, the baselines stand in, and `selection` is what they answer to.
function drawingOf(asked) {
  const all = shownProfiles(asked);
  const { clock } = all.find(({ status }) => status !== "not_collected") ?? all[0];
  const profiles = all.filter((profile) => profile.clock === clock || profile.status === "not_collected");
  const found = profiles.some((profile) => levelsFor(viewFor(profile, asked), asked).length);
  const selection = found ? asked : { ...asked, covariate: "", level: "", model: "", measure: "rates" };
  const curves = curvesOf(selection, profiles);
  return { asked, selection, all, clock, curves, drawn: unique(curves.map(({ profile }) => profile)) };
}

const isExtrapolated = (view, age) => view.extrapolated_from !== null && age >= view.extrapolated_from;
const inZoom = ({ x }, age) => !x || (x[0] <= age && age <= x[1]);
