// Draws each chart from the shared specification of its kind and its own rows.
(async () => {
  const specs = JSON.parse(document.getElementById("specs").textContent);
  for (const chart of document.querySelectorAll(".chart")) {
    const rows = JSON.parse(chart.nextElementSibling.textContent);
    const spec = { ...structuredClone(specs[chart.dataset.kind]), datasets: { rows } };
    spec.width = chart.clientWidth;
    if (spec.width < 480 && chart.dataset.kind !== "winners") spec.config.legend.columns = 2;
    // A legend starts at the plot's edge, which long labels push to the right.
    if (spec.width < 480 && ["revenue", "burden_by_good"].includes(chart.dataset.kind)) spec.config.legend.columns = 1;
    await vegaEmbed(chart, spec, { actions: false, renderer: "svg" });
  }
  document.body.dataset.charts = "drawn";
})();
