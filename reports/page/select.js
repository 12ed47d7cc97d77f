// Shows one country and scenario, or all. An empty value stands for all.

const selectorForm = document.getElementById("selector");
const selectors = [...selectorForm.querySelectorAll("select")];

function showSelection() {
  for (const part of document.querySelectorAll("[data-country], [data-scenario]")) {
    const applying = selectors.filter(({ name, value }) => value && name in part.dataset);
    const isExcluded = applying.some(({ name, value }) => part.dataset[name] !== value);
    part.classList.toggle("unselected", isExcluded);
    part.classList.toggle("selected", applying.length > 0);
  }
}

// If a link leads to something that is hidden, select that first.
function revealTarget(hash) {
  const target = document.getElementById(decodeURIComponent(hash.slice(1)));
  if (!target?.closest(".unselected")) return;
  for (const selector of selectors) {
    const part = target.closest(`.unselected[data-${selector.name}]`);
    if (part) selector.value = part.dataset[selector.name];
  }
  showSelection();
  target.scrollIntoView();
}

// Open the folded tables for printing, and fold them again afterwards.
function unfoldForPrinting() {
  let folded = [];
  addEventListener("beforeprint", () => {
    folded = [...document.querySelectorAll("details:not([open])")];
    for (const part of folded) part.open = true;
  });
  addEventListener("afterprint", () => {
    for (const part of folded) part.open = false;
  });
}

function startSelector() {
  selectorForm.hidden = selectors.length === 0;
  selectorForm.addEventListener("change", () => {
    showSelection();
    const isStuckAtTop = selectorForm.getBoundingClientRect().top <= 0;
    if (isStuckAtTop) document.querySelector("main").scrollIntoView();
  });
  addEventListener("click", ({ target }) => revealTarget(target.closest("a")?.hash ?? ""));
  addEventListener("hashchange", () => revealTarget(location.hash));
  addEventListener("pageshow", showSelection); // a browser may restore the choices
  unfoldForPrinting();
}
