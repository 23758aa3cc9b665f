// What the reader has chosen. It lives in the address, so a link or the back button restores it.

const unique = (values) => [...new Set(values)];

// One entry for each profile: its country, transition, sex, wl and status, and the number of its line in VIEWS.
const INDEX = JSON.parse(byId("index").textContent);
const COUNTRIES = new Map(INDEX.countries.map((country) => [country.key, country]));
const byName = (list) => new Map(list.map((each) => [each.name, each]));
// Those of all profiles. A level's `members` are the finest levels that it stands for.
const COVARIATES = byName(INDEX.covariates.map((each) => ({ ...each, levels: byName(each.levels) })));
const SWITCHES = { sexes: false, windows: false, raw: true, bands: true, published: true };

async function unpack(dataAddress) {
  const [, base64] = dataAddress.split(",");
  const bytes = Uint8Array.fromBase64?.(base64) ?? Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
  return new Response(new Response(bytes).body.pipeThrough(new DecompressionStream("gzip"))).text();
}

const VIEWS = (await unpack(byId("views").textContent)).split("\n");

// A profile's numbers are parsed when first shown, which keeps a page with many countries quick.
function viewOf(profile) {
  return (profile.view ??= JSON.parse(VIEWS[profile.number]));
}

// Adds up the second differences of log rates: see `_bends` in choices.py.
function ratesFrom(bends, steps) {
  let [slope, log] = [0, 0];
  return bends.map((bend) => (bend === null ? null : Math.exp((log += slope += bend) / steps)));
}

// The same profile by the smooth model, which has no knots and is never flattened.
function smoothViewOf(profile) {
  const view = viewOf(profile);
  if (!view.smooth || profile.smoothView) return profile.smoothView ?? view;
  const rounded = (values) => values.map((value) => value && Number(value.toPrecision(4)));
  const ratios = (above, below) => rounded(above.map((value, row) => (value !== null && below[row] ? value / below[row] : null)));
  const baseline = ratesFrom(view.smooth.baseline, view.smooth.steps);
  const unpacked = (covariate) => ({ band, ...level }) => {
    const [rate, lower, upper] = band.map((bends) => ratesFrom(bends, view.smooth.steps));
    // A level that both models have gets its counts from the profile's own.
    const counts = level.events
      ? { raw_rate: ratios(level.events, level.exposure) }
      : covariateIn(view, covariate.name).levels.find(({ name }) => name === level.name);
    const curves = { rate: rounded(rate), lower: rounded(lower), upper: rounded(upper), relative_risk: ratios(rate, baseline) };
    return { ...counts, ...level, ...curves, published: null };
  };
  const covariates = view.smooth.covariates.map((each) => ({ ...each, levels: each.levels.map(unpacked(each)) }));
  const replaced = { model: "smooth", knots: [], flattened: [], adjusted: false };
  return (profile.smoothView = { ...view, ...replaced, baseline: { rate: rounded(baseline) }, covariates });
}

const covariateIn = (view, name) => view.covariates.find((covariate) => covariate.name === name);
const keeps = (view, name) => covariateIn(view, name)?.levels.length > 0;

// The view that draws a covariate: the smooth one if that is asked for, or if the profile's own model drops it.
function viewFor(profile, { covariate, model }) {
  const own = viewOf(profile);
  if (!covariate || (keeps(own, covariate) && model !== "smooth")) return own;
  return keeps(smoothViewOf(profile), covariate) ? smoothViewOf(profile) : own;
}

// The fitted levels that stand for the chosen one: itself, the merged level that holds it, or its parts.
function levelsFor(view, selection) {
  const { levels = [], members = [] } = covariateIn(view, selection.covariate) ?? {};
  if (!selection.level) return levels;
  const same = levels.filter(({ name }) => name === selection.level);
  if (same.length) return same;
  const finestOf = (name) => COVARIATES.get(selection.covariate).levels.get(name)?.members ?? [];
  const wanted = finestOf(selection.level);
  const holding = members.filter(([own]) => finestOf(own).some((finest) => wanted.includes(finest)));
  return levels.filter(({ name }) => holding.some(([, , group]) => group === name));
}

// The profiles to choose from. What was not collected is left out, unless a country has nothing else.
const CHOICES = [...COUNTRIES.keys()].flatMap((country) => {
  const own = INDEX.profiles.filter((profile) => profile.country === country);
  const collected = own.filter(({ status }) => status !== "not_collected");
  return collected.length ? collected : own;
});

function profilesWith(wanted, among = INDEX.profiles) {
  return among.filter((profile) => Object.entries(wanted).every(([key, value]) => profile[key] === value));
}

function nearestWindow(profiles, wl) {
  return profiles.toSorted((a, b) => Math.abs(a.wl - wl) - Math.abs(b.wl - wl)).slice(0, 1);
}

// Keeps as much of the request as exists, and prefers a fitted profile for the rest. A transition that a country
// did not collect is kept too, so that the chart says so.
function closestProfile(asked) {
  const narrowed = (profiles, fits) => (profiles.some(fits) ? profiles.filter(fits) : profiles);
  const has = (key) => (profile) => String(profile[key]) === asked.get(key);
  const steps = [has("country"), has("transition"), (profile) => CHOICES.includes(profile), has("sex"), has("wl")];
  return [...steps, ({ status }) => status === "ok"].reduce(narrowed, INDEX.profiles)[0];
}

// The chosen profile first, then those laid over it.
function shownProfiles({ country, transition, sex, wl, others, sexes, windows }) {
  return [country, ...others].flatMap((key) =>
    unique([sex, ...(sexes ? ["men", "women"] : [])]).flatMap((ofSex) => {
      const profiles = profilesWith({ country: key, transition, sex: ofSex });
      return unique([...nearestWindow(profiles, wl), ...(windows ? profiles : [])]);
    }),
  );
}

// The covariates that any of these profiles was asked for, with the names of their levels in either model.
function covariatesOf(profiles) {
  const found = new Map();
  const views = profiles.flatMap((profile) => [smoothViewOf(profile), viewOf(profile)]);
  for (const name of unique(profiles.flatMap((profile) => viewOf(profile).covariates.map((each) => each.name)))) {
    const members = views.flatMap((view) => covariateIn(view, name)?.members ?? []);
    found.set(name, unique([...members.map(([finest]) => finest), ...members.map(([, , group]) => group)]));
  }
  return found;
}

// The range of an axis, as in x=20~35.
function rangeFrom(text, positive) {
  const [low, high] = (text ?? "").split("~").map(parseFloat);
  return low < high && high - low < 1e9 && (low > 0 || !positive) ? [low, high] : undefined;
}

// Any address gives a valid selection. A covariate or level stays chosen where a profile lacks it.
function selectionFrom(asked) {
  const { country, transition, sex, wl } = closestProfile(asked);
  const others = unique(asked.getAll("others")).filter((key) => COUNTRIES.has(key) && key !== country);
  const selection = { country, transition, sex, wl, others };
  for (const [name, usual] of Object.entries(SWITCHES)) {
    selection[name] = asked.has(name) ? asked.get(name) === "1" : usual;
  }
  const fitted = [...covariatesOf(shownProfiles(selection))].find(([, levels]) => levels.length)?.[0] ?? "";
  const risks = asked.get("measure") === "risks";
  selection.covariate = COVARIATES.has(asked.get("covariate")) ? asked.get("covariate") : risks ? fitted : "";
  selection.level = COVARIATES.get(selection.covariate)?.levels.has(asked.get("level")) ? asked.get("level") : "";
  selection.model = selection.covariate && asked.get("model") === "smooth" ? "smooth" : "";
  selection.measure = risks && selection.covariate ? "risks" : "rates";
  selection.scale = asked.get("scale") === "log" ? "log" : "linear";
  selection.zoom = { x: rangeFrom(asked.get("x")), y: rangeFrom(asked.get("y"), selection.scale === "log") };
  return selection;
}

function addressOf(selection) {
  const address = new URLSearchParams();
  for (const [name, value] of Object.entries(selection)) {
    if (name in SWITCHES) {
      if (value !== SWITCHES[name]) address.set(name, Number(value));
    } else if (name === "zoom") {
      for (const [axis, range] of Object.entries(value)) if (range) address.set(axis, range.join("~"));
    } else {
      for (const each of [value].flat()) if (each !== "") address.append(name, each);
    }
  }
  return address;
}
