// The record form: repeats without a round trip, keys for moving about, and the server's help while typing.
const form = document.querySelector("form.entry");
const FIELDS = "input:not([type=hidden], [readonly]), select, textarea";
const NAMED = ["name", "id", "for", "list", "value", "data-name", "aria-describedby"];
const sections = [...form.querySelectorAll(".sheet > .repeat > .control")];
let sentAt = -Infinity;
let isUnsaved = "unsaved" in form.dataset;

const repeatsOf = (control) => [...control.querySelectorAll(":scope > .repeat")];
const element = (tag, properties) => Object.assign(document.createElement(tag), properties);

// Repeats are numbered without gaps, as the server numbers its answers.
function rename(repeat, from, to) {
  for (const each of [repeat, ...repeat.querySelectorAll("*")]) {
    for (const attribute of NAMED) {
      const value = each.getAttribute(attribute);
      const isName = attribute !== "value" || each.matches("button");
      if (isName && value?.startsWith(from) && !/\d/.test(value[from.length] ?? "")) {
        each.setAttribute(attribute, to + value.slice(from.length));
      }
    }
  }
}

function empty(repeat) {
  for (const each of repeat.querySelectorAll(".repeat + .repeat, .wrong, input[type=hidden]")) each.remove();
  for (const each of repeat.querySelectorAll("input, select, textarea, output")) {
    each.value = "";
    each.removeAttribute("aria-invalid");
    if (each.getAttribute("aria-describedby")?.endsWith("-wrong")) each.removeAttribute("aria-describedby");
  }
}

function add(control) {
  const repeats = repeatsOf(control), name = control.dataset.name;
  const copy = repeats[0].cloneNode(true);
  rename(copy, `${name}.0`, `${name}.${repeats.length}`);
  empty(copy);
  if (!control.matches(".group")) copy.querySelector(FIELDS).setAttribute("aria-label", control.querySelector("label").textContent);
  repeats.at(-1).after(copy);
  copy.querySelector(FIELDS)?.focus();
  changed();
}

function remove(repeat) {
  const control = repeat.parentElement, name = control.dataset.name;
  const repeats = repeatsOf(control), at = repeats.indexOf(repeat);
  if (repeats.length === 1) empty(repeat);
  else repeat.remove();
  repeats.slice(at + 1).forEach((each, step) => rename(each, `${name}.${at + step + 1}`, `${name}.${at + step}`));
  repeatsOf(control)[Math.max(0, at - 1)].querySelector(FIELDS)?.focus();
  changed();
}

function offer(field, choices) {
  if (field.list) return field.list.replaceChildren(...choices.map((value) => element("option", { value })));
  // A value that no longer fits stays, for the server to point at: nothing that was typed vanishes.
  const chosen = field.value, values = chosen && !choices.includes(chosen) ? [chosen, ...choices] : choices;
  if ([...field.options].slice(1).map((each) => each.value).join("\n") === values.join("\n")) return;
  field.replaceChildren(field.options[0], ...values.map((value) => element("option", { value, textContent: value })));
  field.value = chosen;
}

// Asks after a pause, and drops an answer that later typing has overtaken.
function patiently(ask) {
  let timer, asking;
  return (...given) => {
    clearTimeout(timer);
    asking?.abort();
    timer = setTimeout(() => ask((asking = new AbortController()).signal, ...given).catch(() => {}), 120);
  };
}

const assist = patiently(async (signal) => {
  const body = new URLSearchParams([...new FormData(form)].filter(([, value]) => typeof value === "string"));
  const help = await (await fetch(form.dataset.assist, { method: "POST", body, signal })).json();
  for (const [name, choices] of Object.entries(help.choices)) {
    if (form.elements[name]?.matches("select, [list]")) offer(form.elements[name], choices);
  }
  for (const [name, years] of Object.entries(help.years)) {
    const hint = form.elements[name]?.parentElement.querySelector(":scope > output");
    if (hint) hint.value = years;
  }
  const dated = document.getElementById("dated");
  dated.value = help.dated && `${dated.dataset.label} ${help.dated}`;
  document.getElementById("key-taken")?.remove();
  if (help.key) {
    const field = [...form.querySelectorAll("[data-key]")].find((each) => each.value);
    field?.parentElement.append(element("p", { id: "key-taken", className: "wrong", role: "alert", textContent: help.key }));
  }
});

const pick = patiently(async (signal, field) => {
  const query = new URLSearchParams({ field: field.dataset.pick, q: field.value });
  const { picks } = await (await fetch(`${form.dataset.pick}?${query}`, { signal })).json();
  field.list.replaceChildren(...picks.map((each) => element("option", each)));
});

function changed() {
  isUnsaved = true;
  assist();
}

function step(from, by, among) {
  const all = [...among].filter((each) => each?.offsetParent);
  all[all.indexOf(from) + by]?.focus();
}

function nearestRepeatable(field) {
  let control = field.closest(".control");
  while (control && !control.querySelector(":scope > .add")) control = control.parentElement.closest(".control");
  return control;
}

// What a repeat requires is needed only if the repeat is required, or has been begun.
function isWanted(field) {
  const repeat = field.closest(".several");
  const isBegun = () => [...repeat.querySelectorAll(FIELDS)].some((each) => each.value);
  return !field.value && (!repeat || repeat.parentElement.querySelector(":scope > legend .required") || isBegun());
}

function goToRequired(from) {
  const wanted = [...form.querySelectorAll("[aria-required]:not([readonly])")].filter(isWanted);
  const next = wanted.find((each) => from.compareDocumentPosition(each) & Node.DOCUMENT_POSITION_FOLLOWING);
  (next ?? wanted[0] ?? form.querySelector("[name=then]")).focus();
}

function goToSection(field, by) {
  const first = (section) => section?.querySelector(FIELDS);
  step(first(sections.find((each) => each.contains(field))), by, sections.map(first));
}

const save = (then) => form.requestSubmit(form.querySelector(`[name=then][value=${then}]`));

form.addEventListener("keydown", (event) => {
  // Enter also ends a word in an input method.
  if (event.isComposing || event.keyCode === 229) return;
  const field = event.target, isControl = event.ctrlKey || event.metaKey, repeatable = nearestRepeatable(field);
  if (isControl && event.code === "KeyS") save("stay");
  else if (isControl && event.key === "Enter") save("next");
  else if (event.altKey && event.code === "Equal" && repeatable) add(repeatable);
  else if (event.altKey && event.code === "Minus" && repeatable) remove(repeatsOf(repeatable).find((each) => each.contains(field)) ?? repeatsOf(repeatable).at(-1));
  else if (event.altKey && /^Page(Up|Down)$/.test(event.key)) goToSection(field, event.key === "PageUp" ? -1 : 1);
  else if (event.altKey && event.key === "Enter") goToRequired(field);
  else if (event.key === "Enter" && field.matches("input:not([type=file]), select")) step(field, event.shiftKey ? -1 : 1, form.querySelectorAll(FIELDS));
  else return;
  event.preventDefault();
});

form.addEventListener("click", (event) => {
  const link = event.target.closest(".contents a");
  if (link) setTimeout(() => document.getElementById(link.hash.slice(1)).querySelector(FIELDS)?.focus({ preventScroll: true }));
  const button = event.target.closest(".add, .remove");
  if (!button) return;
  event.preventDefault();
  if (button.matches(".add")) add(button.parentElement);
  else remove(button.parentElement);
});

form.addEventListener("input", ({ target }) => {
  changed();
  if (target.dataset.pick) pick(target);
});
form.addEventListener("focusin", ({ target }) => {
  const section = sections.find((each) => each.contains(target));
  if (!section) return;
  for (const link of form.querySelectorAll(".contents a")) link.classList.toggle("current", link.hash === `#${section.id}`);
});
form.addEventListener("submit", (event) => {
  if (event.submitter?.formTarget === "_blank") return;
  // A double click would save a record that has no key of its own twice.
  if (event.timeStamp - sentAt < 2000) return event.preventDefault();
  [sentAt, isUnsaved] = [event.timeStamp, false];
});
addEventListener("beforeunload", (event) => { if (isUnsaved) event.preventDefault(); });

for (const each of form.querySelectorAll(".remove, .keys")) each.hidden = false;
if (!document.querySelector("[autofocus]")) form.querySelector(FIELDS)?.focus({ preventScroll: true });
assist();
