// Small conveniences of the workbench's pages. Each page works without them.
for (const all of document.querySelectorAll("[data-ticks]")) {
  all.addEventListener("change", () => {
    for (const box of all.form.querySelectorAll(`[name="${all.dataset.ticks}"]`)) box.checked = all.checked;
  });
}

for (const bar of document.querySelectorAll(".for-ticked")) {
  bar.closest("form").addEventListener("submit", (event) => {
    const isSweeping = event.submitter?.name === "action" && bar.querySelector("[name=every]:checked");
    if (isSweeping && !confirm(bar.dataset.confirm)) event.preventDefault();
  });
}
