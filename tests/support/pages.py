from axe_playwright_python.sync_playwright import Axe


def accessibility_faults(page):
    """What axe-core finds serious or critical, and whether the page is wider than its window."""
    faults = []
    for violation in Axe().run(page).response["violations"]:
        if violation["impact"] in ("serious", "critical"):
            faults.append((page.url, violation["id"], violation["nodes"][0]["html"]))
    if page.evaluate("document.documentElement.scrollWidth > window.innerWidth"):
        faults.append((page.url, "too wide"))
    return faults


def press_enter(page):
    with page.expect_navigation():
        page.keyboard.press("Enter")
