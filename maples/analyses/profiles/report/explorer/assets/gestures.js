// Reading values off the chart, zooming and moving it: by mouse, touch and keyboard.

const MOST_READ_AT_ONCE = 8;
const SHORTEST_DRAG = 8;
let drag = null;

function readingOf(curve, row) {
  const { view, columns, main } = curve;
  const [value, lower, raw, cases] = [main, "lower", "raw_rate", "cases"].map((name) => figure(columns[name]?.[row]));
  const published = figure(publishedOf(curve)?.[row]);
  const parts = [
    value && value + (lower && ` (${lower}–${figure(columns.upper?.[row]) || "∞"})`),
    value && isExtrapolated(view, view.ages[row]) && "extrapolated",
    raw && `raw ${raw}${cases && ` from ${cases} case${cases === "1" ? "" : "s"}`}`,
    published && `published ${published}`,
  ];
  return parts.filter(Boolean).join(", ");
}

// Lists each curve's values at an age. Of many curves, a pointer at height `pixel` reads only the nearest.
function readAt(age, pixel) {
  chart.age = age;
  let read = chart.curves.map((curve) => ({ curve, row: age - curve.view.ages[0] }));
  read = read.filter(({ curve, row }) => readingOf(curve, row));
  if (read.length > MOST_READ_AT_ONCE && pixel !== undefined) {
    const distance = ({ curve, row }) => Math.abs(chart.y.pixel(curve.columns[curve.main]?.[row] ?? 0) - pixel);
    read = read.toSorted((a, b) => distance(a) - distance(b)).slice(0, 1);
  }
  const lines = read.map(({ curve, row }) => {
    const swatch = element("i", { style: `background: ${curve.colour}` });
    return element("div", {}, swatch, `${curve.name}: ${readingOf(curve, row)}`);
  });
  const across = chart.x.pixel(age);
  const onTheRight = across < (chart.x.from + chart.x.to) / 2;
  Object.assign(byId("readout").style, onTheRight ? { left: "", right: "0" } : { left: "4.5rem", right: "" });
  byId("readout").replaceChildren(element("b", {}, `${CLOCKS[chart.clock]} ${age}`), ...lines);
  byId("pointer").replaceChildren(upright(across, { stroke: GREYS[0] }));
}

function stopReading() {
  byId("readout").replaceChildren();
  byId("pointer")?.replaceChildren();
}

const within = ({ from, to }, pixel) => Math.max(Math.min(from, to), Math.min(pixel, Math.max(from, to)));
const rangeBetween = (axis, pixels) => pixels.map(axis.value).sort((a, b) => a - b);
const nearestAge = (age) => Math.max(Math.ceil(chart.x.range[0]), Math.min(Math.round(age), Math.floor(chart.x.range[1])));

function placeOf({ clientX, clientY }) {
  const { left, top } = canvas.getBoundingClientRect();
  return { x: clientX - left, y: clientY - top };
}

// The ranges are rounded, to keep the address short. It is told of them when a drag has ended.
function zoomTo({ x, y }) {
  const rounded = (range) => range?.map((value) => Number(value.toPrecision(5)));
  const valid = (range) => (range?.[0] < range?.[1] ? range : undefined);
  chart.zoom = { x: valid(rounded(x)), y: valid(rounded(y)) };
  redraw();
  if (!drag) chartBox.dispatchEvent(new Event("zoom"));
}

// The pixels that a drag spans on each axis. One that keeps to a line zooms only along it.
function draggedSpans(end) {
  const spans = ["x", "y"].map((name) => [name, [drag.start[name], end[name]].map((p) => within(chart[name], p))]);
  return Object.fromEntries(spans.filter(([, [from, to]]) => Math.abs(to - from) >= SHORTEST_DRAG));
}

function showDrag(end) {
  const { x = [chart.x.from, chart.x.to], y = [chart.y.from, chart.y.to] } = draggedSpans(end);
  const d = `M${x[0]} ${y[0]}H${x[1]}V${y[1]}H${x[0]}z`;
  byId("pointer").replaceChildren(shape("path", { d, fill: INK, opacity: 0.08 }));
}

function moveAxes(end) {
  const moved = drag.moving.map((name) => {
    const [axis, shift] = [drag.axes[name], drag.start[name] - end[name]];
    return [name, rangeBetween(axis, [axis.from + shift, axis.to + shift])];
  });
  zoomTo({ ...chart.zoom, ...Object.fromEntries(moved) });
}

canvas.addEventListener("pointerdown", (event) => {
  const start = placeOf(event);
  // On a touch screen, dragging has to scroll the page.
  if (event.pointerType === "touch") return readAt(nearestAge(chart.x.value(start.x)), start.y);
  if (event.button) return;
  const onAxis = start.x < chart.x.from ? ["y"] : start.y > chart.y.from ? ["x"] : [];
  drag = { start, moving: event.shiftKey ? ["x", "y"] : onAxis, axes: { x: chart.x, y: chart.y } };
  canvas.setPointerCapture(event.pointerId);
});

canvas.addEventListener("pointermove", (event) => {
  const place = placeOf(event);
  if (!drag) readAt(nearestAge(chart.x.value(place.x)), place.y);
  else if (drag.moving.length) moveAxes(place);
  else showDrag(place);
});

canvas.addEventListener("pointerup", (event) => {
  const spans = drag && !drag.moving.length ? Object.entries(draggedSpans(placeOf(event))) : [];
  const ranges = spans.map(([name, pixels]) => [name, rangeBetween(chart[name], pixels)]);
  const moved = drag?.moving.length;
  drag = null;
  if (ranges.length || moved) zoomTo({ ...chart.zoom, ...Object.fromEntries(ranges) });
});

canvas.addEventListener("pointercancel", () => (drag = null));
canvas.addEventListener("pointerleave", ({ pointerType }) => pointerType === "touch" || stopReading());
canvas.addEventListener("dblclick", () => zoomTo({}));
// On a touch screen the readout takes up room, and clearing it would move what the finger is about to tap.
chartBox.addEventListener("blur", () => matchMedia("(hover: none)").matches || stopReading());
byId("unzoom").addEventListener("click", () => {
  zoomTo({});
  chartBox.focus();
});

// Narrows or widens the ages around the one that is being read.
function zoomAges(factor) {
  const [low, high] = chart.x.range;
  const [youngest, oldest] = ageRange(chart.curves);
  const middle = chart.age ?? (low + high) / 2;
  const half = Math.max((factor * (high - low)) / 2, 1.5);
  zoomTo({ ...chart.zoom, x: [Math.max(middle - half, youngest), Math.min(middle + half, oldest)] });
}

function stepAge(step) {
  readAt(nearestAge(chart.age === null ? chart.x.range[0] : chart.age + step));
}

chartBox.addEventListener("keydown", (event) => {
  const action = {
    ArrowLeft: () => stepAge(-1),
    ArrowRight: () => stepAge(1),
    "+": () => zoomAges(0.5),
    "-": () => zoomAges(2),
    Escape: () => zoomTo({}),
  }[event.key];
  if (!action || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  action();
});

new ResizeObserver(() => chartBox.clientWidth === chart.width || redraw()).observe(chartBox);
