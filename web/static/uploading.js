// Sends each chosen file at once, so that its preview is the server's own reading of it, a TIFF's too.
const chooser = document.querySelector("[data-upload]");
const pending = document.getElementById("pending");
let sending = 0;

async function send(file) {
  const item = Object.assign(document.createElement("li"), { textContent: `${file.name}: ${chooser.dataset.busy}` });
  pending.append(item);
  const body = new FormData();
  body.append("file", file);
  try {
    const headers = { "X-CSRFToken": chooser.form.elements.csrf_token.value };
    const answer = await (await fetch(chooser.dataset.upload, { method: "POST", body, headers })).json();
    if (answer.error) item.textContent = answer.error;
    else return void (item.outerHTML = answer.html);
  } catch {
    item.textContent = `${file.name}: ${chooser.dataset.failed}`;
  }
  Object.assign(item, { className: "notice problem", role: "alert" });
}

chooser.closest("[hidden]").hidden = false;
chooser.addEventListener("change", async () => {
  const files = [...chooser.files];
  chooser.value = "";
  sending += 1;
  for (const file of files) await send(file);
  chooser.setCustomValidity((sending -= 1) ? chooser.dataset.busy : "");
});

// Saving now would leave the file out.
chooser.form.addEventListener("submit", (event) => {
  if (!sending) return;
  event.preventDefault();
  event.stopImmediatePropagation();
  chooser.setCustomValidity(chooser.dataset.busy);
  chooser.reportValidity();
}, true);
