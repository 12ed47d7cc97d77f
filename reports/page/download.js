// Gives each chart a button that saves its rows as CSV, in the unit of its caption.
(() => {
  const FOR_DRAWING = ["label", "low", "high", "order", "top", "room", "is_sure"];
  // These charts' rows hold fractions, which their axes show in %.
  const IN_PERCENT = [
    "gains", "winners", "burden_by_tax", "burden_by_good", "carbon_costs", "before_and_after", "drivers",
    "group_rates", "group_gains", "spread", "instruments", "countries", "ventiles",
  ];
  const COUNTS = ["decile", "ventile"];
  const field = (value) => {
    if (typeof value !== "string") return value ?? "";
    const isFormula = /^\s*[=+\-@]|^[\t\r]/.test(value);
    return `"${isFormula ? "'" : ""}${value.replaceAll('"', '""')}"`;
  };
  const save = (chart) => {
    const rows = JSON.parse(chart.nextElementSibling.textContent), { kind } = chart.dataset;
    const titles = JSON.parse(chart.dataset.titles ?? "{}"), caption = chart.previousElementSibling;
    const columns = [...new Set(rows.flatMap(Object.keys))].filter((key) => !FOR_DRAWING.includes(key));
    const about = {};
    for (const key of ["country", "scenario", "year", "search"]) {
      const value = chart.closest(`[data-${key}]`)?.dataset[key];
      if (value && !columns.includes(key)) about[key] = value;
    }
    const name = [kind, ...Object.values(about)].join("-").replace(/[^\p{L}\p{N}_-]+/gu, "_");
    about.chart = caption.querySelector(".title").textContent;
    about.unit = caption.querySelector(".quiet").textContent;
    const caveat = [document.body.dataset.caveat, chart.closest("section").dataset.caveat].filter(Boolean);
    if (caveat.length) about.caveat = caveat.join("; ");
    const shown = (value, key) =>
      typeof value === "number" && IN_PERCENT.includes(kind) && !COUNTS.includes(key) ? +(100 * value).toPrecision(7) : value;
    const lines = [
      [...columns.map((key) => titles[key] ?? key), ...Object.keys(about)],
      ...rows.map((row) => [...columns.map((key) => shown(row[key], key)), ...Object.values(about)]),
    ];
    const text = lines.map((line) => `${line.map(field).join(",")}\r\n`).join("");
    const href = URL.createObjectURL(new Blob(["\ufeff", text], { type: "text/csv" }));
    Object.assign(document.createElement("a"), { href, download: `${name}.csv` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  };
  for (const chart of document.querySelectorAll(".chart")) {
    const button = Object.assign(document.createElement("button"), { textContent: "CSV", onclick: () => save(chart) });
    button.title = button.ariaLabel = `Download the data: ${chart.previousElementSibling.querySelector(".title").textContent}`;
    chart.previousElementSibling.prepend(button);
  }
})();
