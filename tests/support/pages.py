from axe_playwright_python.sync_playwright import Axe


def faults_of(page):
    """What axe-core finds serious or critical, and whether the page is wider than its window."""
    violations = Axe().run(page).response["violations"]
    serious = [
        (each["id"], each["nodes"][0]["html"]) for each in violations if each["impact"] in ("serious", "critical")
    ]
    is_too_wide = page.evaluate("document.documentElement.scrollWidth > window.innerWidth")
    return [(page.url, *each) for each in serious] + [(page.url, "too wide")] * is_too_wide


def press_enter(page):
    with page.expect_navigation():
        page.keyboard.press("Enter")
