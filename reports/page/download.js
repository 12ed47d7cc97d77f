// Gives each chart a button that saves its rows as CSV, in the unit of its caption.

// Write one field. Text that a spreadsheet would run as a formula gets an apostrophe before it.
function csvField(value) {
  if (typeof value !== "string") return value ?? "";
  const isFormula = /^\s*[=+\-@]|^[\t\r]/.test(value);
  const text = isFormula ? `'${value}` : value;
  return `"${text.replaceAll('"', '""')}"`;
}

function captionText(element, selector) {
  return element.previousElementSibling.querySelector(selector).textContent;
}

// Return the country, scenario, year and search that a chart stands under, unless its rows name them.
function subjectOf(element, columns) {
  const subject = {};
  for (const key of ["country", "scenario", "year", "search"]) {
    const value = element.closest(`[data-${key}]`)?.dataset[key];
    if (value && !columns.includes(key)) subject[key] = value;
  }
  return subject;
}

// Return the chart's title and unit, and any caveat on its data.
function descriptionOf(element) {
  const description = { chart: captionText(element, ".title"), unit: captionText(element, ".quiet") };
  const caveats = [document.body, element.closest("section")]
    .map((part) => part?.dataset.caveat)
    .filter(Boolean);
  if (caveats.length) description.caveat = caveats.join("; ");
  return description;
}

function saveCsv(fileName, lines) {
  const text = lines.map((line) => `${line.map(csvField).join(",")}\r\n`).join("");
  const byteOrderMark = "\ufeff"; // without it, Excel does not read the file as UTF-8
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([byteOrderMark, text], { type: "text/csv" }));
  link.download = fileName;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

function downloadChart(element) {
  const { options, rows, titles } = readChart(element);
  const allColumns = [...new Set(rows.flatMap(Object.keys))];
  const columns = allColumns.filter((column) => !options.drawing_columns.includes(column));
  const subject = subjectOf(element, columns);
  const constants = { ...subject, ...descriptionOf(element) };

  function inCaptionUnit(row, column) {
    const value = row[column];
    const isFraction = typeof value === "number" && options.percent_columns.includes(column);
    return isFraction ? Number((100 * value).toPrecision(7)) : value;
  }

  const header = [...columns.map((column) => titles?.[column] ?? column), ...Object.keys(constants)];
  const lines = rows.map((row) => [
    ...columns.map((column) => inCaptionUnit(row, column)),
    ...Object.values(constants),
  ]);
  const name = [element.dataset.kind, ...Object.values(subject)].join("-");
  saveCsv(`${name.replace(/[^\p{L}\p{N}_-]+/gu, "_")}.csv`, [header, ...lines]);
}

function addDownloadButtons() {
  for (const element of document.querySelectorAll(".chart")) {
    const button = document.createElement("button");
    button.textContent = "CSV";
    button.title = `Download the data: ${captionText(element, ".title")}`;
    button.ariaLabel = button.title;
    button.onclick = () => downloadChart(element);
    element.previousElementSibling.prepend(button);
  }
}
