// Draws each chart from the shared specification of its kind and its own rows.
(async () => {
  const specs = JSON.parse(document.getElementById("specs").textContent);
  for (const chart of document.querySelectorAll(".chart")) {
    const rows = JSON.parse(chart.nextElementSibling.textContent);
    const spec = { ...structuredClone(specs[chart.dataset.kind]), datasets: { rows } };
    if (spec.facet) {
      spec.columns = Math.max(2, Math.floor(chart.clientWidth / 200));
      spec.spec.width = chart.clientWidth / spec.columns - 52;
    } else spec.width = chart.clientWidth;
    if (chart.dataset.kind === "elasticities") spec.width = Math.max(spec.width, 140 + 40 * Math.sqrt(rows.length));
    if (chart.dataset.kind === "revenue") {
      const scale = spec.layer[0].encoding.color.scale;
      scale.domain = scale.domain.filter((kind) => rows.some((row) => row.kind === kind));
    }
    if (chart.dataset.kind === "projection") {
      const { color } = spec.spec.encoding, names = [...new Set(rows.map((row) => row.scenario))];
      color.scale.domain = [...new Set(["baseline", ...names])];
      color.legend.values = names;
    }
    if (spec.width < 480 && chart.dataset.kind !== "winners") spec.config.legend.columns = 2;
    // A legend starts at the plot's edge, which long labels push to the right.
    if (spec.width < 480 && ["revenue", "burden_by_good"].includes(chart.dataset.kind)) spec.config.legend.columns = 1;
    if (chart.dataset.kind === "drivers") spec.layer[0].encoding.color.legend.columns = Math.max(1, Math.floor(spec.width / 190));
    await vegaEmbed(chart, spec, { actions: false, renderer: "svg" });
  }
  document.body.dataset.charts = "drawn";
})();
