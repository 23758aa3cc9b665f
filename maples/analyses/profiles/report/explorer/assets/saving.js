// What is drawn, as a CSV file with a name of its own.

// The same rule as maples.output.as_cell: a spreadsheet must not run a label as a formula.
function csvCell(value) {
  if (typeof value !== "string") return String(value ?? "");
  const text = /^'*[=+\-@\t\r]/.test(value) && !/^[+-]?\d+(\.\d+)?$/.test(value) ? `'${value}` : value;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function csvOf(curves, zoom) {
  const numbers = unique(curves.flatMap(({ columns }) => Object.keys(columns)));
  const keys = ["country", "label", "transition", "wl", "sex", "synthetic", "age", "covariate", "level"];
  const rows = curves.flatMap(({ profile: { country, transition, wl, sex }, view, covariate, level, columns }) =>
    view.ages.flatMap((age, row) => {
      const values = numbers.map((name) => columns[name]?.[row] ?? null);
      const place = [country, COUNTRIES.get(country).label, transition, wl, sex, view.synthetic, age, covariate, level];
      const marks = [isExtrapolated(view, age), Boolean(view.flattened?.[row]), view.model, view.clock];
      return inZoom(zoom, age) && values.some((value) => value !== null) ? [[...place, ...values, ...marks]] : [];
    }),
  );
  const header = [...keys, ...numbers, "extrapolated", "flattened", "model", "clock"];
  const lines = [header, ...rows].map((row) => row.map(csvCell).join(","));
  // Without the byte-order mark, Excel misreads letters outside ASCII.
  return `\ufeff${lines.join("\n")}\n`;
}

// FNV-1a, a short checksum.
function checksum(text) {
  const sum = [...text].reduce((hash, letter) => Math.imul(hash ^ letter.codePointAt(0), 16777619), 2166136261);
  return (sum >>> 0).toString(36);
}

// The words say what is in the file. The checksum tells apart charts that differ in anything else.
function fileNameOf({ selection, drawn, clock }) {
  const listed = (key) => unique(drawn.map((profile) => profile[key])).join("-");
  const { transition, covariate, level, model, measure, zoom } = selection;
  const ages = zoom.x && `${clock}${Math.max(Math.ceil(zoom.x[0]), 0)}-${Math.floor(zoom.x[1])}`;
  const words = [listed("country"), transition, `wl${listed("wl")}`, listed("sex"), covariate, level, model, measure, ages];
  const plain = words.filter(Boolean).join("_").replace(/[^\p{L}\p{N}_-]+/gu, "-");
  // File systems allow 255 bytes.
  const short = [...plain].slice(0, /^[ -~]*$/.test(plain) ? 150 : 55).join("");
  const synthetic = drawn.some((profile) => viewOf(profile).synthetic) ? "_synthetic" : "";
  return `${short}${synthetic}_${checksum(String(addressOf(selection)))}.csv`;
}

function save(drawing) {
  const csv = csvOf(drawing.curves, drawing.selection.zoom);
  const href = URL.createObjectURL(new Blob([csv], { type: "text/csv;charset=utf-8" }));
  element("a", { href, download: fileNameOf(drawing) }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
