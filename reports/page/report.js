// Draws each chart from the shared specification of its kind and its own rows.
(async () => {
  const specs = JSON.parse(document.getElementById("specs").textContent);
  const waiting = [...document.querySelectorAll(".chart")];
  while (waiting.length) {
    // What the reader has selected comes first. A hidden chart keeps its width.
    const [chart] = waiting.splice(Math.max(0, waiting.findIndex((own) => !own.closest(".unselected"))), 1);
    const rows = JSON.parse(chart.nextElementSibling.textContent);
    const spec = { ...structuredClone(specs[chart.dataset.kind]), datasets: { rows } };
    if (spec.facet) {
      spec.columns = Math.max(2, Math.floor(chart.clientWidth / 200));
      spec.spec.width = chart.clientWidth / spec.columns - 52;
    } else spec.width = chart.clientWidth;
    if (chart.dataset.kind === "elasticities") spec.width = Math.max(spec.width, 140 + 40 * Math.sqrt(rows.length));
    if (["revenue", "instruments"].includes(chart.dataset.kind)) {
      const scale = spec.layer[0].encoding.color.scale;
      const isUsed = (_, n) => rows.some((row) => row.kind === scale.domain[n]);
      [scale.domain, scale.range] = [scale.domain.filter(isUsed), scale.range.filter(isUsed)];
    }
    if (chart.dataset.titles) {
      const { x, y, line } = JSON.parse(chart.dataset.titles);
      for (const { encoding } of spec.layer.filter((layer) => layer.encoding.x)) {
        encoding.x.title = x;
        encoding.y.title = y ?? null;
        if (rows.some((row) => typeof row.x === "string")) Object.assign(encoding.x, { type: "nominal", sort: null, scale: {} });
        if (encoding.color) encoding.color.legend = line ? { title: line, titleFontWeight: 400, titleOrient: "left" } : null;
      }
    }
    if (spec.width < 300 && chart.dataset.kind === "group_gains") for (const { encoding } of spec.layer) encoding.y.axis.labelLimit = 110;
    if (chart.dataset.kind === "projection") {
      const { color } = spec.spec.encoding, names = [...new Set(rows.map((row) => row.scenario))];
      color.scale.domain = [...new Set(["baseline", ...names])];
      color.legend.values = names;
    }
    if (spec.width < 480 && chart.dataset.kind !== "winners") spec.config.legend.columns = 2;
    // A legend starts at the plot's edge, which long labels push to the right.
    if (spec.width < 480 && ["revenue", "burden_by_good", "countries"].includes(chart.dataset.kind)) spec.config.legend.columns = 1;
    if (chart.dataset.kind === "drivers") spec.layer[0].encoding.color.legend.columns = Math.max(1, Math.floor(spec.width / 190));
    await vegaEmbed(chart, spec, { actions: false, renderer: "svg" });
    // Lets the browser paint and take input. Unlike a timer, this is not slowed in a background tab.
    await new Promise((resume) => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = resume;
      port2.postMessage(null);
    });
  }
  document.body.dataset.charts = "drawn";
})();
