// Fills the explorer for the selection in the address, and answers the controls.

const form = byId("controls");
const grid = byId("grid");
let shown = null;

function fillControls(selection, profiles) {
  const offer = (name, options) => {
    form.elements[name].replaceChildren(...[...new Map(options)].map(([value, text]) => new Option(text, value)));
    form.elements[name].value = selection[name];
  };
  const choices = (wanted) => profilesWith(wanted).filter((each) => CHOICES.includes(each) || each === profiles[0]);
  const { country, transition, sex } = selection;
  const covariates = covariatesOf(profiles);
  offer("country", CHOICES.map((profile) => [profile.country, countryName(profile.country)]));
  offer("transition", choices({ country }).map((profile) => [profile.transition, profile.title]));
  offer("sex", choices({ country, transition }).map((profile) => [profile.sex, profile.sex]));
  offer("wl", choices({ country, transition, sex }).map(({ wl }) => [wl, wl === 1 ? "1 year" : `${wl} years`]));
  const labelled = (names, chosen, known) => unique([...names, chosen].filter(Boolean)).map((name) => [name, known.get(name).label]);
  const levels = COVARIATES.get(selection.covariate)?.levels;
  offer("covariate", [["", "None: the baseline"], ...labelled(covariates.keys(), selection.covariate, COVARIATES)]);
  offer("level", [["", "All levels"], ...labelled(covariates.get(selection.covariate) ?? [], selection.level, levels)]);
  form.elements.level.disabled = !selection.covariate;
  form.elements.model.value = selection.model || "own";
  byId("models").hidden = !profiles.some((profile) => viewOf(profile).smooth);
  byId("models").disabled = !selection.covariate;
  form.elements.measure.value = selection.measure;
  form.elements.scale.value = selection.scale;
  byId("risks").disabled = ![...covariates.values()].some((names) => names.length);
  for (const name of Object.keys(SWITCHES)) form.elements[name].checked = selection[name];
  form.elements.raw.disabled = selection.measure === "risks";
  form.elements.bands.disabled = selection.measure === "risks";
  form.elements.published.disabled = !profiles.some((profile) => viewOf(profile).published);
  for (const box of form.querySelectorAll("[name=others]")) {
    box.disabled = box.value === country;
    box.checked = box.disabled || selection.others.includes(box.value);
  }
  byId("all").checked = selection.others.length === COUNTRIES.size - 1;
}

function fillKey(curves) {
  const entry = (symbol, text) => element("li", {}, byId(symbol).content.cloneNode(true), text);
  const lines = curves.map(({ name, colour, dashes, thin, columns, main }) => {
    const item = entry(columns[main] ? "key-line" : "key-raw", name);
    const strokeDasharray = dashes.map((length) => length * LINE_WIDTH).join(" ");
    Object.assign(item.firstElementChild.style, { color: colour, strokeDasharray, strokeWidth: thin ? 1 : LINE_WIDTH });
    return item;
  });
  const views = unique(curves.map(({ view }) => view));
  const sources = unique(curves.filter(publishedOf).map(({ view }) => view.published));
  const marks = [
    curves.some(({ columns }) => columns.lower) && entry("key-band", "95% band"),
    curves.some(({ columns }) => columns.raw_rate) && entry("key-raw", "Raw rate (▲ if off the scale)"),
    sources.length && entry("key-published", sources.length === 1 ? sources[0] : "Published"),
    views.length === 1 && views[0].knots.length && entry("key-knot", `Knots, at ${views[0].knots.join(" and ")}`),
    views.some((view) => view.extrapolated_from !== null) && entry("key-extrapolated", "Extrapolated"),
  ];
  byId("key").replaceChildren(...lines, ...marks.filter(Boolean));
}

function fillValues() {
  if (!byId("values").open) return;
  const names = { lower: "lower", upper: "upper", raw_rate: "raw", cases: "cases", published_rate: "published" };
  names.published_relative_risk = "published";
  const columns = shown.curves.flatMap((each) =>
    Object.entries(each.columns)
      .filter(([name]) => name === each.main || name in names)
      .map(([name, values]) => ({ ...each, values, name: name in names ? `${each.name}: ${names[name]}` : each.name })),
  );
  const cell = ({ view, values }, age) => {
    const text = figure(values[age - view.ages[0]]);
    return text && isExtrapolated(view, age) ? `*${text}` : text;
  };
  const ages = unique(columns.flatMap(({ view }) => view.ages)).filter((age) => inZoom(chart.zoom, age));
  const starred = columns.some(({ view }) => view.extrapolated_from !== null) ? " (* extrapolated)" : "";
  const table = tableOf({
    caption: (shown.selection.measure === "risks" ? "Relative risks" : "Events per person-year") + starred,
    header: [CLOCKS[shown.clock], ...columns.map(({ name }) => name)],
    rows: ages.toSorted((a, b) => a - b).map((age) => [String(age), ...columns.map((column) => cell(column, age))]),
    left: 1,
  });
  byId("values-table").replaceChildren(table);
}

function fillFit(profile) {
  const view = viewOf(profile);
  byId("fit-title").textContent = `The fit: ${fullName(profile)}`;
  byId("fit").replaceChildren(
    element("p", {}, view.options),
    element("ul", {}, ...view.notes.map((note) => element("li", {}, note))),
    ...view.tables.map(tableOf),
  );
}

function focusOnly(link) {
  for (const other of grid.querySelectorAll("a[tabindex='0']")) other.tabIndex = -1;
  link.tabIndex = 0;
}

function markInGrid(profile) {
  const cell = byId(`cell${profile.number}`);
  grid?.querySelector("[aria-current]")?.removeAttribute("aria-current");
  if (!cell) return;
  cell.setAttribute("aria-current", "true");
  focusOnly(cell);
}

function show(address) {
  shown = drawingOf(selectionFrom(address));
  const { asked, selection, all, drawn, curves } = shown;
  suggestCountry(asked.country);
  markInGrid(all[0]);

  byId("title").textContent = titleOf(shown);
  byId("subtitle").textContent = subtitleOf(shown);
  byId("model").textContent = modelsOf(shown);
  byId("synthetic").hidden = !drawn.some(({ country }) => COUNTRIES.get(country).synthetic);
  byId("gaps").replaceChildren(...noticesOf(address, shown).map((notice) => element("li", {}, notice)));
  const beside = selection.covariate && selection.measure === "rates";
  byId("adjusted").hidden = !(beside && curves.some(({ view }) => view.adjusted));
  document.title = `${titleOf(shown)}; ${subtitleOf(shown)}`;
  for (const part of ["drawn", "uses"]) byId(part).hidden = !curves.length;
  fillControls(asked, all);
  fillKey(curves);
  fillFit(all[0]);
  drawChart(shown);
  fillValues();
}

// The address leads back to this chart, and keeps the country that was chosen for the other sections.
function remember() {
  const [address, own] = [addressOf(shown.asked), currentAddress().get("own")];
  if (own) address.set("own", own);
  address.set("section", form.closest("section").dataset.name);
  history.replaceState(null, "", `#${address}`);
}

form.addEventListener("change", ({ target }) => {
  const selection = { ...shown.asked };
  if (target.id === "all") selection.others = target.checked ? [...COUNTRIES.keys()] : [];
  else if (target.name === "others") selection.others = new FormData(form).getAll("others");
  else selection[target.name] = target.type === "checkbox" ? target.checked : target.value;
  if (target.name === "covariate") selection.level = "";
  if (target.name === "covariate" && !target.value) selection.measure = "rates";
  if (!["raw", "bands", "published"].includes(target.name)) selection.zoom = {};
  // A new first country trades places with the old one, if it was in the overlay.
  if (target.name === "country") {
    selection.others = selection.others.map((key) => (key === target.value ? shown.asked.country : key));
  }
  show(addressOf(selection));
  remember();
});

chartBox.addEventListener("zoom", () => {
  shown.asked.zoom = shown.selection.zoom = chart.zoom;
  fillValues();
  remember();
});

byId("download").addEventListener("click", () => save(shown));

// The grid is one stop for the Tab key; the arrow keys move within it.
grid?.addEventListener("keydown", (event) => {
  const link = event.target.closest("a");
  const step = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -1, ArrowDown: 1 }[event.key];
  if (!link || !step || event.altKey) return;
  const inColumn = `a[data-column="${link.dataset.column}"]`;
  const across = ["ArrowLeft", "ArrowRight"].includes(event.key);
  const line = [...(across ? link.closest("tr").querySelectorAll("a") : grid.querySelectorAll(inColumn))];
  const next = line[line.indexOf(link) + step] ?? link;
  event.preventDefault();
  focusOnly(next);
  next.focus();
});

if (grid) focusOnly(grid.querySelector("a"));
byId("values").addEventListener("toggle", fillValues);
addressListeners.push(show);
