const byId = (id) => document.getElementById(id);
const made = (tag, properties, ...children) => {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
};
const shown = (value, decimals, signDisplay = "exceptZero") =>
  value.toLocaleString("en", { minimumFractionDigits: decimals, maximumFractionDigits: decimals, signDisplay }).replace("-", "−");
const TAXES = {
  vat: "VAT", excise_specific: "Specific excises", excise_ad_valorem: "Ad valorem excises",
  carbon_cost: "Carbon price in households' purchases", transfer: "Transfers", net_revenue: "Net revenue",
};
const chart = vegaEmbed(byId("chart"), {
  width: "container", height: 260, data: { name: "deciles" }, mark: "bar",
  encoding: {
    x: { field: "decile", type: "ordinal", title: "Decile, poorest to richest", axis: { labelAngle: 0 }, scale: { domain: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10] } },
    y: { field: "gain_share", type: "quantitative", title: null, axis: { format: ".2~%", tickCount: 6 } },
    color: { condition: { test: "datum.gain_share < 0", value: colours[1] }, value: colours[0] },
    opacity: { condition: { test: "datum.flag", value: 0.45 }, value: 1 },
    tooltip: [{ field: "gain_share", format: "+.2%", title: "Of income" }, { field: "gain", format: "+,.0f", title: "A year, equivalised" }],
  },
  config: { view: { stroke: null }, axis: { labelFontSize: 12, titleFontSize: 12, titleFontWeight: "normal", gridColor: "#eceff2" } },
}, { actions: false, renderer: "svg" });
let country, values, standing, isBusy = false, isBehind = false;

async function post(path, body) {
  const response = await fetch(path + location.search, { method: "POST", body: JSON.stringify({ country: country.code, ...body }) })
    .catch(() => { throw new Error("The explorer has stopped. Start it again."); });
  const reply = await response.json().catch(() => ({ error: "The explorer failed. Its terminal says why." }));
  if (!response.ok) throw new Error(reply.error);
  return reply;
}

function fail(error) {
  Object.assign(byId("error"), { textContent: error?.message ?? "", hidden: !error });
  byId("desk").classList.toggle("stale", Boolean(error));
}

function money(amount, signDisplay) {
  const [size, name] = Math.abs(amount) >= 1e6 ? [1e6, " million"] : [1, ""];
  return `${shown(amount / size, size > 1 ? 1 : 0, signDisplay)}${name} ${country.currency ?? ""}`.trim();
}

async function draw({ deciles, changes, warnings }) {
  const rows = [], net = changes.net_revenue, percent = (share) => `${shown(100 * share, 0, "never")}%`;
  if (net === null) {
    byId("answer").textContent = "The survey has too few households to show.";
  } else {
    const revenue = Math.abs(net) < 0.5 ? "does not change" : `${net > 0 ? "rises" : "falls"} by ${money(net, "never")} a year`;
    byId("answer").textContent = `Net revenue ${revenue}. ${percent(changes.winners)} of people gain, and ${percent(changes.losers)} lose.${changes.flag ? " The sample is small." : ""}`;
    for (const [key, name] of Object.entries(TAXES)) if (key in changes) rows.push([name, money(changes[key])]);
    for (const [key, name] of [["gini", "Gini"], ["poverty_rate", "Poverty rate"]]) {
      if (changes[key] !== null) rows.push([name, `${shown(100 * changes[key], 2)} points`]);
    }
    if ("emissions" in changes) rows.push(["Households' footprint", `${shown(changes.emissions / 1e3, 0)} thousand tonnes`]);
  }
  byId("changes").replaceChildren(...rows.map(([name, text]) => made("tr", {}, made("th", {}, name), made("td", {}, text))));
  byId("warnings").replaceChildren(...[...warnings, ...standing].map((text) => made("li", {}, text)));
  byId("thin").hidden = !deciles.some((row) => row.flag);
  await (await chart).view.data("deciles", deciles).resize().runAsync();
}

// One request at a time, and then the newest setting: a drag never builds up a queue.
async function refresh() {
  isBehind = true;
  if (isBusy) return;
  for (isBusy = true; isBehind; ) {
    isBehind = false;
    await post("answer", { values }).then(draw).then(() => fail(), fail);
  }
  isBusy = false;
}

function slider({ key, label, unit, start, low, high, step }) {
  const input = made("input", { type: "range", id: key, min: low, max: high, step, value: start }), output = made("output");
  const row = made("div", {}, made("label", { htmlFor: key }, label, output), input);
  const show = (value) => {
    output.textContent = unit === "money" ? shown(value, step < 1 ? 3 : 0, "auto") : `${shown(100 * value, step < 0.01 ? 1 : 0, unit === "change" ? "exceptZero" : "auto")}%`;
    row.classList.toggle("moved", value !== start);
  };
  input.oninput = () => { show(values[key] = input.valueAsNumber); refresh(); };
  show(start);
  return row;
}

async function open() {
  country = about.countries[byId("country").selectedIndex];
  values = {};
  const controls = await post("controls", {});
  standing = controls.warnings;
  byId("sliders").replaceChildren(...controls.sliders.map(slider));
  await refresh();
}

byId("country").onchange = byId("reset").onclick = () => open().catch(fail);
byId("save").onsubmit = async (event) => {
  event.preventDefault();
  const name = byId("name").value.trim();
  byId("saved").textContent = await post("save", { values, name }).then(
    ({ file }) => `Saved beside the study. To run it, add under scenarios: ${name}: ${file}`, (error) => error.message);
};
open().catch(fail);
