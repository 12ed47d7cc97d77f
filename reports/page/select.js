// Shows one country and scenario, or all. An empty value is "all".
(() => {
  const form = document.getElementById("selector");
  const choices = [...form.querySelectorAll("select")];
  const show = () => {
    for (const part of document.querySelectorAll("[data-country], [data-scenario]")) {
      const named = choices.filter(({ name, value }) => value && name in part.dataset);
      part.classList.toggle("unselected", named.some(({ name, value }) => part.dataset[name] !== value));
      part.classList.toggle("selected", named.length > 0);
    }
  };
  // A link to something that is hidden selects it first.
  const reveal = (hash) => {
    const target = document.getElementById(decodeURIComponent(hash.slice(1)));
    if (!target?.closest(".unselected")) return;
    for (const choice of choices) {
      const part = target.closest(`.unselected[data-${choice.name}]`);
      if (part) choice.value = part.dataset[choice.name];
    }
    show();
    target.scrollIntoView();
  };
  form.hidden = !choices.length;
  form.addEventListener("change", () => {
    show();
    if (form.getBoundingClientRect().top <= 0) document.querySelector("main").scrollIntoView();
  });
  addEventListener("click", ({ target }) => reveal(target.closest("a")?.hash ?? ""));
  addEventListener("hashchange", () => reveal(location.hash));
  addEventListener("pageshow", show); // a browser may restore the choices

  let folded = [];
  addEventListener("beforeprint", () => {
    folded = [...document.querySelectorAll("details:not([open])")];
    for (const part of folded) part.open = true;
  });
  addEventListener("afterprint", () => folded.forEach((part) => (part.open = false)));
})();
