// Suggestions under a search box. Without this script the box is an ordinary form.
for (const [number, input] of document.querySelectorAll("input[data-suggest]").entries()) {
  const kinds = JSON.parse(input.dataset.kinds);
  const list = Object.assign(document.createElement("ul"), { id: `suggestions-${number}`, className: "suggestions", hidden: true });
  list.setAttribute("role", "listbox");
  list.setAttribute("aria-label", input.getAttribute("aria-label"));
  input.form.append(list);
  input.autocomplete = "off";
  for (const [name, value] of [["role", "combobox"], ["aria-autocomplete", "list"], ["aria-controls", list.id], ["aria-expanded", "false"]]) {
    input.setAttribute(name, value);
  }
  let timer, asking, active = -1;

  const show = (options) => {
    list.replaceChildren(...options);
    list.hidden = !options.length;
    input.setAttribute("aria-expanded", String(!list.hidden));
    highlight(-1);
  };

  const close = () => {
    clearTimeout(timer);
    asking?.abort();
    show([]);
  };

  const highlight = (index) => {
    active = index;
    [...list.children].forEach((option, at) => option.setAttribute("aria-selected", String(at === index)));
    if (index < 0) input.removeAttribute("aria-activedescendant");
    else input.setAttribute("aria-activedescendant", list.children[index].id);
  };

  const choose = (option) => {
    input.value = option.dataset.query;
    close();
    if (option.dataset.page) location.assign(option.dataset.page);
    else input.form.submit();
  };

  const optionFor = ({ text, kind, query, concept, page }, index) => {
    const option = Object.assign(document.createElement("li"), { id: `${list.id}-${index}`, textContent: text });
    option.setAttribute("role", "option");
    option.dataset.query = query;
    if (concept) {
      option.dataset.page = page;
      const others = [concept.labels.zh, concept.labels.en].filter((label) => label && label !== text);
      option.append(Object.assign(document.createElement("span"), { className: "other", textContent: others.join(" ") }));
    }
    option.append(Object.assign(document.createElement("small"), { textContent: kinds[kind] }));
    // On mousedown, before the box loses the focus and the list closes.
    option.addEventListener("mousedown", (event) => { event.preventDefault(); choose(option); });
    return option;
  };

  const ask = async () => {
    asking = new AbortController();
    try {
      const answer = await fetch(`${input.dataset.suggest}?q=${encodeURIComponent(input.value)}`, { signal: asking.signal });
      show(((await answer.json()).suggestions ?? []).map(optionFor));
    } catch {
      // Overtaken by more typing, or offline: the form still works.
    }
  };

  const later = (event) => {
    clearTimeout(timer);
    asking?.abort();
    // Half-typed Zhuyin or Pinyin is not a query yet.
    if (!event.isComposing) timer = setTimeout(ask, 150);
  };
  input.addEventListener("input", later);
  input.addEventListener("compositionend", later);
  input.addEventListener("blur", close);
  input.addEventListener("keydown", (event) => {
    if (event.isComposing || list.hidden) return;
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const places = list.children.length + 1;
    if (step) highlight(((active + 1 + step + places) % places) - 1);
    else if (event.key === "Enter" && active >= 0) choose(list.children[active]);
    else if (event.key === "Escape") close();
    else return;
    event.preventDefault();
  });
}
