// What the reader has chosen. It lives in the address, so a link or the back button restores it.

const unique = (values) => [...new Set(values)];

// One entry for each profile: its country, transition, sex, wl and status, and the number of its line in VIEWS.
const INDEX = JSON.parse(byId("index").textContent);
const COUNTRIES = new Map(INDEX.countries.map((country) => [country.key, country]));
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

// Keeps as much of the request as exists, and prefers a fitted profile for the rest.
function closestProfile(asked) {
  let profiles = CHOICES;
  for (const key of ["country", "transition", "sex", "wl"]) {
    const matching = profiles.filter((profile) => String(profile[key]) === asked.get(key));
    if (matching.length) profiles = matching;
  }
  return profiles.find((profile) => profile.status === "ok") ?? profiles[0];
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

// The covariates that any of these profiles has kept: name → {label, levels: name → label}.
function covariatesOf(profiles) {
  const found = new Map();
  for (const { name, label, levels } of profiles.flatMap((profile) => viewOf(profile).covariates)) {
    if (!found.has(name)) found.set(name, { label, levels: new Map() });
    for (const level of levels) found.get(name).levels.set(level.name, level.label);
  }
  return found;
}

// Any address gives a valid selection: what it names and the page lacks is replaced.
function selectionFrom(asked) {
  const { country, transition, sex, wl } = closestProfile(asked);
  const others = unique(asked.getAll("others")).filter((key) => COUNTRIES.has(key) && key !== country);
  const selection = { country, transition, sex, wl, others };
  for (const [name, usual] of Object.entries(SWITCHES)) {
    selection[name] = asked.has(name) ? asked.get(name) === "1" : usual;
  }
  const covariates = covariatesOf(shownProfiles(selection));
  const risks = asked.get("measure") === "risks" && covariates.size > 0;
  const fallback = risks ? [...covariates.keys()][0] : "";
  selection.covariate = covariates.has(asked.get("covariate")) ? asked.get("covariate") : fallback;
  selection.level = covariates.get(selection.covariate)?.levels.has(asked.get("level")) ? asked.get("level") : "";
  selection.measure = risks ? "risks" : "rates";
  selection.scale = asked.get("scale") === "log" ? "log" : "linear";
  return selection;
}

function addressOf(selection) {
  const address = new URLSearchParams();
  for (const [name, value] of Object.entries(selection)) {
    if (name in SWITCHES) {
      if (value !== SWITCHES[name]) address.set(name, Number(value));
    } else {
      for (const each of [value].flat()) if (each !== "") address.append(name, each);
    }
  }
  return address;
}
