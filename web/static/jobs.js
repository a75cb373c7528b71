// Follows a background job, and fills in the menus that would make a page too long if each were sent whole.
const MISSES_BEFORE_NOTICE = 3;

async function follow(shown, misses = 0) {
  misses += 1;
  try {
    const response = await fetch(location.href, { signal: AbortSignal.timeout?.(40_000) });
    if (response.status < 500) {
      misses = 0;
      const now = new DOMParser().parseFromString(await response.text(), "text/html").getElementById("progress");
      if (!now) return location.reload();
      if (now.innerHTML !== shown.innerHTML) shown.replaceChildren(...now.childNodes);
    }
  } catch {
    // The server may be restarting. When it is back, it says what became of the job.
  }
  document.getElementById("no-answer").hidden = misses < MISSES_BEFORE_NOTICE;
  setTimeout(follow, 1000, shown, misses);
}

const progress = document.getElementById("progress");
if (progress) setTimeout(follow, 300, progress);

for (const menu of document.querySelectorAll("select[data-short]")) {
  const fill = () => menu.querySelector("optgroup") || menu.append(document.getElementById("fields").content.cloneNode(true));
  for (const event of ["focus", "pointerdown"]) menu.addEventListener(event, fill);
}
