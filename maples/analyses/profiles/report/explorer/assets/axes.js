// The two axes of the chart: what range they cover, where a value lies on them, and their ticks.

const publishedOf = ({ columns }) => columns.published_rate ?? columns.published_relative_risk;
const extent = (values) => values.reduce(([a, b], v) => [Math.min(a, v), Math.max(b, v)], [Infinity, -Infinity]);

// The axis follows the lines: a wide band, or a raw rate on little exposure, must not flatten them.
// Nor must a level's rate at ages where it has hardly any events.
function valueRange(curves, selection) {
  const positive = (lists) => lists.flatMap((values) => values ?? []).filter((value) => value > 0);
  const line = ({ columns, main, central }) => (columns[main] ?? columns.raw_rate ?? []).slice(...central);
  const lines = curves.flatMap((each) => [line(each), publishedOf(each)]);
  const around = curves.flatMap(({ columns, main }) => [columns[main], columns.raw_rate, columns.upper]);
  const [low, high] = extent(positive([...lines, selection.measure === "risks" ? [0.8, 1.25] : []]));
  if (!(high > 0)) return [selection.scale === "log" ? 0.001 : 0, 1];
  const top = Math.max(high, Math.min(extent(positive(around))[1], 1.7 * high));
  return selection.scale === "log" ? [Math.max(low, high / 1e4) / 1.15, top * 1.15] : [0, top * 1.05];
}

function ageRange(curves) {
  const [low, high] = extent(curves.flatMap(({ view }) => view.ages));
  return [low - 0.5, high + 0.5];
}

// Multiples of 1, 2 or 5 times a power of ten, with at most `most` steps in the range.
function linearTicks([low, high], most, leastStep = 0) {
  const wanted = Math.max((high - low) / most, leastStep);
  const power = 10 ** Math.floor(Math.log10(wanted));
  const step = power * [1, 2, 5, 10].find((factor) => power * factor >= wanted);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, count) => (first + count) * step);
}

function logTicks([low, high], most) {
  if (high < 4 * low) return linearTicks([low, high], most);
  const powers = linearTicks([Math.floor(Math.log10(low)), Math.log10(high)], Infinity, 1);
  const series = [[1, 1.5, 2, 3, 5, 7], [1, 2, 5], [1, 3], [1]].map((steps) =>
    powers.flatMap((power) => steps.map((step) => step * 10 ** power)).filter((tick) => tick >= low && tick <= high),
  );
  return series.find((ticks) => ticks.length <= most) ?? series.at(-1);
}

// An axis puts `range` between the pixels `from` and `to`.
function axisOf(range, [from, to], log = false) {
  const straight = log ? (value) => Math.log(Math.max(value, 1e-300)) : (value) => value;
  const [low, high] = range.map(straight);
  // What is far off the scale is brought nearer, as browsers draw huge paths badly.
  const share = (value) => Math.max(-50, Math.min((straight(value) - low) / (high - low), 50));
  return {
    range,
    from,
    to,
    pixel: (value) => from + (to - from) * share(value),
    value: (pixel) => (log ? Math.exp : Number)(low + ((high - low) * (pixel - from)) / (to - from)),
    holds: (value) => value >= range[0] && value <= range[1],
  };
}
