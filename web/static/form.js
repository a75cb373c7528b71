// The record form: repeats without a round trip, keys for moving about, and the server's help while typing.
const FIELDS = "input:not([type=hidden], [readonly]), select, textarea";
// The attributes that may start with a repeat's name. A button's value does too.
const NAME_ATTRIBUTES = ["name", "id", "for", "list", "data-name", "aria-describedby"];
const TYPING_PAUSE_MS = 120;
const DOUBLE_CLICK_MS = 2000;
const INPUT_METHOD_KEY_CODE = 229;

const form = document.querySelector("form.entry");
const sections = [...form.querySelectorAll(".sheet > .repeat > .control")];
let submittedAt = -Infinity;
let isUnsaved = "unsaved" in form.dataset;

function createElement(tag, properties) {
  return Object.assign(document.createElement(tag), properties);
}

function firstField(container) {
  return container?.querySelector(FIELDS);
}

// Repeats

function repeatsOf(control) {
  return [...control.querySelectorAll(":scope > .repeat")];
}

function renameAttribute(element, attribute, oldName, newName) {
  const value = element.getAttribute(attribute);
  if (!value?.startsWith(oldName)) return;
  const rest = value.slice(oldName.length);
  // f.title.1 is not the start of f.title.10.
  if (/^\d/.test(rest)) return;
  element.setAttribute(attribute, newName + rest);
}

// Repeats are numbered without gaps, as the server numbers its answers.
function renameRepeat(repeat, oldName, newName) {
  for (const element of [repeat, ...repeat.querySelectorAll("*")]) {
    for (const attribute of NAME_ATTRIBUTES) renameAttribute(element, attribute, oldName, newName);
    if (element.matches("button")) renameAttribute(element, "value", oldName, newName);
  }
}

function clearRepeat(repeat) {
  for (const element of repeat.querySelectorAll(".repeat + .repeat, .wrong, input[type=hidden]")) element.remove();
  for (const field of repeat.querySelectorAll("input, select, textarea, output")) {
    field.value = "";
    field.removeAttribute("aria-invalid");
    if (field.getAttribute("aria-describedby")?.endsWith("-wrong")) field.removeAttribute("aria-describedby");
  }
}

function addRepeat(control) {
  const name = control.dataset.name;
  const repeats = repeatsOf(control);
  const copy = repeats[0].cloneNode(true);
  renameRepeat(copy, `${name}.0`, `${name}.${repeats.length}`);
  clearRepeat(copy);
  if (!control.matches(".group")) {
    firstField(copy).setAttribute("aria-label", control.querySelector("label").textContent);
  }
  repeats.at(-1).after(copy);
  firstField(copy)?.focus();
  markChanged();
}

function removeRepeat(repeat) {
  const control = repeat.parentElement;
  const name = control.dataset.name;
  const repeats = repeatsOf(control);
  const position = repeats.indexOf(repeat);
  if (repeats.length === 1) clearRepeat(repeat);
  else repeat.remove();
  for (let index = position + 1; index < repeats.length; index++) {
    renameRepeat(repeats[index], `${name}.${index}`, `${name}.${index - 1}`);
  }
  const previous = repeatsOf(control)[Math.max(0, position - 1)];
  firstField(previous)?.focus();
  markChanged();
}

// The server's help

// Asks after a pause, and drops an answer that later typing has overtaken.
function debounce(request) {
  let timer;
  let controller;
  return (...parameters) => {
    clearTimeout(timer);
    controller?.abort();
    timer = setTimeout(() => {
      controller = new AbortController();
      // The form works without the answer.
      request(controller.signal, ...parameters).catch(() => {});
    }, TYPING_PAUSE_MS);
  };
}

function showChoices(field, choices) {
  if (field.list) {
    field.list.replaceChildren(...choices.map((value) => createElement("option", { value })));
    return;
  }
  const chosen = field.value;
  const values = [...choices];
  // A value that no longer fits stays, for the server to point at: nothing that was typed vanishes.
  if (chosen && !values.includes(chosen)) values.unshift(chosen);
  const [emptyOption, ...shownOptions] = field.options;
  if (shownOptions.map((option) => option.value).join("\n") === values.join("\n")) return;
  const options = values.map((value) => createElement("option", { value, textContent: value }));
  field.replaceChildren(emptyOption, ...options);
  field.value = chosen;
}

function showRecordYears(years) {
  const output = document.getElementById("dated");
  output.value = years ? `${output.dataset.label} ${years}` : "";
}

function showKeyWarning(text) {
  document.getElementById("key-taken")?.remove();
  if (!text) return;
  const keyField = [...form.querySelectorAll("[data-key]")].find((field) => field.value);
  const warning = createElement("p", { id: "key-taken", className: "wrong", role: "alert", textContent: text });
  keyField?.parentElement.append(warning);
}

const refreshHints = debounce(async (signal) => {
  const textEntries = [...new FormData(form)].filter(([, value]) => typeof value === "string");
  const response = await fetch(form.dataset.assist, { method: "POST", body: new URLSearchParams(textEntries), signal });
  const hints = await response.json();
  for (const [name, choices] of Object.entries(hints.choices)) {
    const field = form.elements[name];
    if (field?.matches("select, [list]")) showChoices(field, choices);
  }
  for (const [name, years] of Object.entries(hints.years)) {
    const output = form.elements[name]?.parentElement.querySelector(":scope > output");
    if (output) output.value = years;
  }
  showRecordYears(hints.dated);
  showKeyWarning(hints.key);
});

const refreshPicks = debounce(async (signal, field) => {
  const query = new URLSearchParams({ field: field.dataset.pick, q: field.value });
  const response = await fetch(`${form.dataset.pick}?${query}`, { signal });
  const { picks } = await response.json();
  field.list.replaceChildren(...picks.map((pick) => createElement("option", pick)));
});

function markChanged() {
  isUnsaved = true;
  refreshHints();
}

// The keyboard

function moveFocus(current, offset, fields) {
  const visible = [...fields].filter((field) => field?.offsetParent);
  visible[visible.indexOf(current) + offset]?.focus();
}

function nearestRepeatable(field) {
  let control = field.closest(".control");
  while (control && !control.querySelector(":scope > .add")) control = control.parentElement.closest(".control");
  return control;
}

// What a repeat requires is needed only if the repeat is required, or has been begun.
function needsValue(field) {
  if (field.value) return false;
  const repeat = field.closest(".several");
  if (!repeat) return true;
  if (repeat.parentElement.querySelector(":scope > legend .required")) return true;
  return [...repeat.querySelectorAll(FIELDS)].some((sibling) => sibling.value);
}

function goToRequired(current) {
  const empty = [...form.querySelectorAll("[aria-required]:not([readonly])")].filter(needsValue);
  const next = empty.find((field) => current.compareDocumentPosition(field) & Node.DOCUMENT_POSITION_FOLLOWING);
  const target = next ?? empty[0] ?? form.querySelector("[name=then]");
  target.focus();
}

function sectionOf(field) {
  return sections.find((section) => section.contains(field));
}

function goToSection(field, offset) {
  moveFocus(firstField(sectionOf(field)), offset, sections.map(firstField));
}

function currentRepeat(control, field) {
  const repeats = repeatsOf(control);
  return repeats.find((repeat) => repeat.contains(field)) ?? repeats.at(-1);
}

function save(then) {
  form.requestSubmit(form.querySelector(`[name=then][value=${then}]`));
}

form.addEventListener("keydown", (event) => {
  // Enter also ends a word in an input method.
  if (event.isComposing || event.keyCode === INPUT_METHOD_KEY_CODE) return;
  const field = event.target;
  const hasCtrl = event.ctrlKey || event.metaKey;
  const repeatable = nearestRepeatable(field);
  if (hasCtrl && event.code === "KeyS") {
    save("stay");
  } else if (hasCtrl && event.key === "Enter") {
    save("next");
  } else if (event.altKey && event.code === "Equal" && repeatable) {
    addRepeat(repeatable);
  } else if (event.altKey && event.code === "Minus" && repeatable) {
    removeRepeat(currentRepeat(repeatable, field));
  } else if (event.altKey && event.key === "PageUp") {
    goToSection(field, -1);
  } else if (event.altKey && event.key === "PageDown") {
    goToSection(field, 1);
  } else if (event.altKey && event.key === "Enter") {
    goToRequired(field);
  } else if (event.key === "Enter" && field.matches("input:not([type=file]), select")) {
    moveFocus(field, event.shiftKey ? -1 : 1, form.querySelectorAll(FIELDS));
  } else {
    return;
  }
  event.preventDefault();
});

// Other events

form.addEventListener("click", (event) => {
  const link = event.target.closest(".contents a");
  if (!link) return;
  const section = document.getElementById(link.hash.slice(1));
  // After the browser has followed the link, which moves the focus too.
  setTimeout(() => firstField(section)?.focus({ preventScroll: true }));
});

form.addEventListener("click", (event) => {
  const button = event.target.closest(".add, .remove");
  if (!button) return;
  event.preventDefault();
  if (button.matches(".add")) addRepeat(button.parentElement);
  else removeRepeat(button.parentElement);
});

form.addEventListener("input", ({ target }) => {
  markChanged();
  if (target.dataset.pick) refreshPicks(target);
});

form.addEventListener("focusin", ({ target }) => {
  const section = sectionOf(target);
  if (!section) return;
  for (const link of form.querySelectorAll(".contents a")) {
    link.classList.toggle("current", link.hash === `#${section.id}`);
  }
});

form.addEventListener("submit", (event) => {
  const isPreview = event.submitter?.formTarget === "_blank";
  if (isPreview) return;
  // The server takes a form only once, but a second click would abandon the wait for the first answer.
  if (event.timeStamp - submittedAt < DOUBLE_CLICK_MS) {
    event.preventDefault();
    return;
  }
  submittedAt = event.timeStamp;
  isUnsaved = false;
});

addEventListener("beforeunload", (event) => {
  if (isUnsaved) event.preventDefault();
});

// These need this script, so the page sends them hidden.
for (const element of form.querySelectorAll(".remove, .keys")) element.hidden = false;
if (!document.querySelector("[autofocus]")) firstField(form)?.focus({ preventScroll: true });
refreshHints();
