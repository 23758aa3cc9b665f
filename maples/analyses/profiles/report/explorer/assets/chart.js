// Draws curves as SVG. Lines, bands and dots on two axes need no library: the usual ones weigh more than all
// the data, and the small ones are not kept up as pip packages.

const LINE_WIDTH = 2.2;
const MARGINS = { left: 66, right: 12, top: 10, bottom: 46 };
const DIGIT_WIDTH = 8.5;
const SYMBOLS = {
  dot: "m-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0",
  smallDot: "m-2.2 0a2.2 2.2 0 1 0 4.4 0a2.2 2.2 0 1 0-4.4 0",
  triangle: "m0-4l4 7h-8z",
  diamond: "m0-4.5l4.5 4.5l-4.5 4.5l-4.5-4.5z",
};
const figure = (value) => (value === null || value === undefined ? "" : String(Number(value.toPrecision(4))));

const chartBox = byId("chart");
const canvas = chartBox.querySelector("svg");
// What is drawn. `zoom` holds the ranges that the reader has set, and `age` the age or duration that is being read.
const chart = { curves: [], selection: null, clock: "age", zoom: {}, x: null, y: null, age: null };

function shape(tag, attributes, ...children) {
  const node = document.createElementNS(canvas.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

const point = (age, value) => `${chart.x.pixel(age).toFixed(1)} ${chart.y.pixel(value).toFixed(1)}`;

// The runs of rows that have a value.
function stretches(values) {
  const runs = [];
  values.forEach((value, row) => {
    if (value === null) return;
    if (row === 0 || values[row - 1] === null) runs.push([]);
    runs.at(-1).push(row);
  });
  return runs;
}

// Where the data set no upper limit, the band is open to the top. A flattened tail is no estimate, and has none.
function bandOf({ view: { ages, flattened }, columns: { lower, upper }, colour }) {
  const estimated = lower.map((limit, row) => (flattened?.[row] ? null : limit));
  const outlines = stretches(estimated).map((rows) => [
    ...rows.map((row) => point(ages[row], upper?.[row] ?? Infinity)),
    ...rows.toReversed().map((row) => point(ages[row], lower[row])),
  ]);
  const d = outlines.map((points) => `M${points.join("L")}z`).join("");
  return shape("path", { class: "band", d, fill: colour, opacity: 0.14 });
}

function lineOf({ view: { ages }, columns, main, colour, dashes, thin }) {
  const lines = stretches(columns[main]).map((rows) => rows.map((row) => point(ages[row], columns[main][row])));
  return shape("path", {
    class: "line",
    d: lines.map((points) => `M${points.join("L")}`).join(""),
    fill: "none",
    stroke: colour,
    "stroke-width": thin ? 1 : LINE_WIDTH,
    "stroke-dasharray": dashes.map((length) => length * LINE_WIDTH).join(" ") || "none",
    "stroke-linejoin": "round",
  });
}

// A path of symbols, one for each value on the scale. Values above it get the symbol `above`, if there is one.
function symbolsOf(ages, values, symbol, above) {
  const top = chart.y.range[1];
  const placed = values.map((value, row) => {
    if (value === null || !chart.x.holds(ages[row])) return "";
    if (chart.y.holds(value)) return `M${point(ages[row], value)}${symbol}`;
    return above && value > top ? `M${point(ages[row], top)}${above}` : "";
  });
  return placed.join("");
}

function dotsOf(curve) {
  const { view, columns, colour } = curve;
  const dots = [];
  if (columns.raw_rate) {
    const dot = chart.selection.covariate ? SYMBOLS.smallDot : SYMBOLS.dot;
    const d = symbolsOf(view.ages, columns.raw_rate, dot, SYMBOLS.triangle);
    dots.push(shape("path", { class: "raw", d, fill: colour }));
  }
  if (publishedOf(curve)) {
    const d = symbolsOf(view.ages, publishedOf(curve), SYMBOLS.diamond);
    dots.push(shape("path", { class: "published", d, fill: "none", stroke: colour }));
  }
  return dots;
}

const upright = (pixel, look) => shape("path", { d: `M${pixel} ${chart.y.from}V${chart.y.to}`, ...look });
const horizontal = (pixel, look) => shape("path", { d: `M${chart.x.from} ${pixel}H${chart.x.to}`, ...look });

// Knots, extrapolated ages, and the line of no effect.
function backdrop() {
  const { x, y, curves, selection } = chart;
  const views = unique(curves.map(({ view }) => view));
  const knots = views.length === 1 ? views[0].knots : [];
  const shapes = knots.map((age) => upright(x.pixel(age), { stroke: GREYS[1], "stroke-dasharray": 3 }));
  for (const { extrapolated_from, ages } of views.filter((view) => view.extrapolated_from !== null)) {
    const d = `M${x.pixel(extrapolated_from - 0.5)} ${y.from}V${y.to}H${x.pixel(ages.at(-1) + 0.5)}V${y.from}z`;
    shapes.push(shape("path", { class: "extrapolated", d, fill: "#E69F00", opacity: 0.13 }));
  }
  if (selection.measure === "risks") shapes.push(horizontal(y.pixel(1), { stroke: INK }));
  return shapes;
}

const tickValues = (y, log) => (log ? logTicks : linearTicks)(y.range, 9);

// Room for the axis's title beside its longest value.
function leftMargin(y, log) {
  const digits = Math.max(...tickValues(y, log).map((value) => figure(value).length));
  return Math.max(MARGINS.left, 28 + DIGIT_WIDTH * digits);
}

function axes() {
  const { x, y, selection } = chart;
  const log = selection.scale === "log";
  const label = (text, attributes) => shape("text", { fill: INK, "text-anchor": "middle", ...attributes }, text);
  const ageTicks = linearTicks(x.range, Math.min((x.to - x.from) / 45, 12), 1).flatMap((age) => [
    shape("path", { d: `M${x.pixel(age)} ${y.from}v5`, stroke: INK }),
    label(age, { class: "age", x: x.pixel(age), y: y.from + 19 }),
  ]);
  const valueTicks = tickValues(y, log).flatMap((value) => [
    horizontal(y.pixel(value), { stroke: "#ececec" }),
    label(figure(value), { class: "value", x: x.from - 6, y: y.pixel(value) + 4, "text-anchor": "end" }),
  ]);
  const what = selection.measure === "risks" ? "Relative risk" : "Events per person-year";
  return [
    ...ageTicks,
    ...valueTicks,
    shape("path", { d: `M${x.from} ${y.to}V${y.from}H${x.to}`, fill: "none", stroke: INK }),
    label(INDEX.axes[chart.clock], { x: (x.from + x.to) / 2, y: y.from + 40 }),
    label(log ? `${what} (log scale)` : what, { transform: `translate(13 ${(y.from + y.to) / 2}) rotate(-90)` }),
  ];
}

function redraw() {
  const { curves, selection, zoom } = chart;
  const [width, height] = [chartBox.clientWidth, chartBox.clientHeight];
  if (!curves.length || !width) return;
  const log = selection.scale === "log";
  const y = axisOf(zoom.y ?? valueRange(curves, selection), [height - MARGINS.bottom, MARGINS.top], log);
  const x = axisOf(zoom.x ?? ageRange(curves), [leftMargin(y, log), width - MARGINS.right]);
  Object.assign(chart, { x, y, width });
  const panel = shape("rect", { x: x.from, y: y.to, width: x.to - x.from, height: y.from - y.to });
  const bands = curves.filter(({ columns }) => columns.lower).map(bandOf);
  const lines = curves.filter(({ columns, main }) => columns[main]).map(lineOf);
  canvas.replaceChildren(
    shape("clipPath", { id: "panel" }, panel),
    ...axes(),
    shape("g", { "clip-path": "url(#panel)" }, ...backdrop(), ...bands, ...lines),
    ...curves.flatMap(dotsOf),
    shape("g", { id: "pointer" }),
  );
  byId("unzoom").hidden = !zoom.x && !zoom.y;
  byId("readout").replaceChildren();
}

function drawChart({ curves, selection, clock }) {
  Object.assign(chart, { curves, selection, clock, zoom: selection.zoom, age: null });
  redraw();
}
