// Draws curves with Plotly.

const LINE_WIDTH = 2.2;
const publishedOf = ({ columns }) => columns.published_rate ?? columns.published_relative_risk;
const figure = (value) => (value === null || value === undefined ? "" : String(Number(value.toPrecision(4))));

// Plotly reads a few HTML tags in any text.
const asText = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

// The axis follows the lines: a wide band, or a raw rate on little exposure, must not flatten them.
function valueRange(curves, selection) {
  const positive = (lists) => lists.flatMap((values) => values ?? []).filter((value) => value > 0);
  const extent = (values) => values.reduce(([a, b], v) => [Math.min(a, v), Math.max(b, v)], [Infinity, 0]);
  const lines = curves.flatMap((each) => [each.columns[each.main] ?? each.columns.raw_rate, publishedOf(each)]);
  const around = curves.flatMap(({ columns }) => [columns.raw_rate, columns.upper]);
  const [low, high] = extent(positive([...lines, selection.measure === "risks" ? [0.8, 1.25] : []]));
  if (!high) return [selection.scale === "log" ? 0.001 : 0, 1];
  const top = Math.max(high, Math.min(extent(positive(around))[1], 1.7 * high));
  return selection.scale === "log" ? [Math.max(low, high / 1e4) / 1.15, top * 1.15] : [0, top * 1.05];
}

function bandTrace({ view, columns, colour }, [bottom, top]) {
  const rows = [...view.ages.keys()].filter((row) => columns.lower[row] !== null);
  const back = rows.toReversed();
  return {
    x: [...rows, ...back].map((row) => view.ages[row]),
    y: [
      ...rows.map((row) => Math.min(columns.upper?.[row] ?? Infinity, 10 * top)),
      ...back.map((row) => Math.max(columns.lower[row], bottom / 10)),
    ],
    mode: "none",
    fill: "toself",
    fillcolor: colour,
    opacity: 0.14,
    hoverinfo: "skip",
  };
}

function hoverText({ view, columns, main }, row) {
  const lower = figure(columns.lower?.[row]);
  const band = lower && ` (${lower}–${figure(columns.upper?.[row])})`;
  return figure(columns[main][row]) + band + (isExtrapolated(view, view.ages[row]) ? ", extrapolated" : "");
}

function tracesOf(each, [, top]) {
  const { view, columns, colour, main } = each;
  const trace = (name, y, more) => ({
    name: asText(name),
    x: view.ages,
    y,
    text: y.map(figure),
    hoverinfo: "x+text+name",
    mode: "markers",
    ...more,
  });
  const traces = [];
  if (columns[main]) {
    const dash = each.dashes.map((length) => `${length * LINE_WIDTH}px`).join(",") || "solid";
    const line = { color: colour, dash, width: each.thin ? 1 : LINE_WIDTH, simplify: false };
    const text = view.ages.map((_, row) => hoverText(each, row));
    traces.push(trace(each.name, columns[main], { mode: "lines", line, text }));
  }
  if (columns.raw_rate) {
    const marker = { color: colour, size: 6, symbol: columns.raw_rate.map((v) => (v > top ? "triangle-up" : "circle")) };
    const y = columns.raw_rate.map((value) => value && Math.min(value, top));
    traces.push(trace(`${each.name}: raw`, columns.raw_rate, { y, marker, cliponaxis: false }));
  }
  if (publishedOf(each)) {
    const marker = { color: colour, size: 7, symbol: "diamond-open" };
    traces.push(trace(`${each.name}: published`, publishedOf(each), { marker }));
  }
  return traces;
}

// Knots, extrapolated ages, and the line of no effect.
function shapesOf(curves, selection) {
  const views = unique(curves.map(({ view }) => view));
  const upright = { yref: "paper", y0: 0, y1: 1, layer: "below" };
  const shapes = (views.length === 1 ? views[0].knots : []).map((age) => {
    return { ...upright, type: "line", x0: age, x1: age, line: { color: GREYS[1], width: 1, dash: "dot" } };
  });
  for (const { extrapolated_from, ages } of views.filter((view) => view.extrapolated_from !== null)) {
    const span = { x0: extrapolated_from - 0.5, x1: ages.at(-1) + 0.5 };
    shapes.push({ ...upright, ...span, type: "rect", fillcolor: "rgba(230,159,0,0.13)", line: { width: 0 } });
  }
  if (selection.measure === "risks") {
    shapes.push({ type: "line", xref: "paper", x0: 0, x1: 1, y0: 1, y1: 1, line: { color: INK, width: 1 } });
  }
  return shapes;
}

function drawChart(chart, curves, selection) {
  const range = valueRange(curves, selection);
  const log = selection.scale === "log";
  const ages = curves.flatMap(({ view }) => [view.ages[0], view.ages.at(-1)]);
  const axis = { gridcolor: "#ececec", linecolor: INK, ticks: "outside", zeroline: false, automargin: true };
  const what = selection.measure === "risks" ? "Relative risk" : "Events per person-year";
  const layout = {
    font: { family: "system-ui, sans-serif", size: 13, color: INK },
    margin: { l: 50, r: 10, t: 10, b: 45 },
    showlegend: false,
    hovermode: curves.length > 8 ? "closest" : "x unified",
    hoverlabel: { namelength: 70 },
    // On a touch screen, dragging has to scroll the page.
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
    shapes: shapesOf(curves, selection),
    xaxis: {
      ...axis,
      title: { text: "Age (years)" },
      range: [Math.min(...ages) - 0.5, Math.max(...ages) + 0.5],
      showgrid: false,
      unifiedhovertitle: { text: "Age %{x}" },
    },
    yaxis: {
      ...axis,
      title: { text: log ? `${what} (log scale)` : what },
      type: selection.scale,
      range: log ? range.map(Math.log10) : range,
      tickformat: ".3~r",
    },
  };
  const bands = curves.filter(({ columns }) => columns.lower).map((each) => bandTrace(each, range));
  const traces = [...bands, ...curves.flatMap((each) => tracesOf(each, range))];
  Plotly.react(chart, traces, layout, { responsive: true, displayModeBar: false, doubleClick: "reset" });
}
