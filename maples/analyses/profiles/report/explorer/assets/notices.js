// The words above the chart: what is drawn, by which model, and why anything that was asked for is not.

const inWords = (items) => new Intl.ListFormat("en-GB").format(unique(items));
const quoted = (levels) => inWords(levels.map(({ label }) => `“${label}”`));
const levelOf = ({ covariate, level }) => COVARIATES.get(covariate).levels.get(level);

// Countries may give one name to different transitions. The key then has each one's label.
function titleOf({ all, drawn }) {
  const titles = unique((drawn.length ? drawn : all.slice(0, 1)).map(({ title }) => title));
  return titles.length === 1 ? titles[0] : all[0].transition;
}

function subtitleOf({ all, drawn, selection, curves }) {
  const named = drawn.length ? drawn : all.slice(0, 1);
  const countries = unique(named.map(({ country }) => countryName(country)));
  const parts = [
    countries.length > 5 ? `${countries.length} countries` : inWords(countries),
    inWords(named.map(({ sex }) => sex)),
    inWords(named.map(({ window }) => window)),
  ];
  const who = parts.join(named.length > 1 ? "; " : ", ");
  if (!selection.covariate || !curves.length) return who;
  const { label, test } = covariateIn(curves[0].view, selection.covariate);
  return drawn.length > 1 ? `${who}. ${label}` : `${who}. ${label}: ${test}`;
}

function modelsOf({ selection, curves }) {
  if (!selection.covariate) return "";
  const about = {
    separate: "an effect in each of three intervals",
    joint: "all covariates in one fit",
    smooth: "a curve for each level",
  };
  const models = unique(curves.map(({ view }) => view.model));
  const drawn = `Drawn by ${inWords(models.map((model) => `the ${MODELS[model]} (${about[model]})`))}.`;
  return models.length > 1 && !selection.model ? `${drawn} Choose the smooth model to compare like with like.` : drawn;
}

// Where the address or a control asked for a profile that the country does not have.
function onReplaced(address, chosen) {
  const [transition, sex, name] = [address.get("transition"), address.get("sex"), countryName(chosen.country)];
  if (transition && transition !== chosen.transition) {
    return [`${name} has no ${transition}, since the config does not ask for it. ${chosen.transition} is shown instead.`];
  }
  const [absent] = profilesWith({ country: chosen.country, transition, sex });
  if (!absent || sex === chosen.sex) return [];
  return [`${fullName(absent)}. ${viewOf(absent).no_fit} The chart is for ${chosen.sex} instead.`];
}

function onCovariate(profile, asked) {
  const [own, view, { label }] = [viewOf(profile), viewFor(profile, asked), COVARIATES.get(asked.covariate)];
  const covariate = covariateIn(view, asked.covariate);
  if (!covariate) return [`${label} is not among the covariates of this transition.`];
  if (!covariate.levels.length) return [covariate.why_not || `${label} could not be fitted.`];
  if (keeps(own, asked.covariate) || asked.model === "smooth") return onLevel(profile, view, asked);
  return [`The ${MODELS[own.model]} drops ${label}, so the smooth model stands in.`, ...onLevel(profile, view, asked)];
}

function onLevel(profile, view, asked) {
  const levels = levelsFor(view, asked);
  const hasIt = (among) => among.some(({ name }) => name === asked.level);
  if (!asked.level || hasIt(levels)) return [];
  const wanted = quoted([levelOf(asked)]);
  if (!levels.length) return [`It has no level ${wanted}, only ${quoted(covariateIn(view, asked.covariate).levels)}.`];
  const holds = ({ name }) => levelOf(asked).members.every((finest) => levelOf({ ...asked, level: name }).members.includes(finest));
  const said = levels.some(holds)
    ? `The level ${wanted} is merged into ${quoted(levels)}, which is drawn.`
    : `It has no level ${wanted}. The nearest ${levels.length > 1 ? "are" : "is"} drawn: ${quoted(levels)}.`;
  return hasIt(levelsFor(smoothViewOf(profile), asked)) ? [said, "Choose the smooth model to see it alone."] : [said];
}

function onProfile(profile, { asked, clock }) {
  const { no_fit } = viewOf(profile);
  if (profile.status === "not_collected") return [no_fit];
  if (profile.clock !== clock) return [`It is by ${profile.clock}, and cannot share an axis of ${clock}.`];
  if (!asked.covariate) return no_fit ? [no_fit] : [];
  return no_fit ? [`It has no curves by ${COVARIATES.get(asked.covariate).label}.`, no_fit] : onCovariate(profile, asked);
}

function noticesOf(address, drawing) {
  const { asked, selection, all, curves } = drawing;
  const unasked = asked.others.filter((key) => !all.some(({ country }) => country === key));
  const standIn = asked.covariate && !selection.covariate && curves.length;
  return [
    ...onReplaced(address, all[0]),
    ...unasked.map((key) => `${countryName(key)}: the config does not ask for this transition.`),
    ...all.flatMap((profile) => {
      const sentences = onProfile(profile, drawing);
      return sentences.length ? [`${fullName(profile)}. ${sentences.join(" ")}`] : [];
    }),
    ...(standIn ? ["The chart shows the baseline instead: the rate of everyone at risk."] : []),
  ];
}
