"""Walks every route of the Lianmu that this interpreter has installed, against `lianmu demo` on loopback.

The routes are read from the application's own URL map. Each method of each rule must succeed for the demo's admin, in
both languages. Each is also sent signed out. Any 5xx, and any traceback in the server's log, fails the walk.
"""

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import route_steps
from flask import Flask
from route_client import Visitor, WalkError, extract
from route_steps import Examples

from lianmu.server import build_app
from store.home import Home

LANGUAGES = ("zh-TW", "en")
# Every other page must render for someone who is signed out.
PRIVATE_PREFIXES = ("/staff", "/api/collections/", "/files/")
# Beside the bare rules, the queries that bring out other templates and data files, with a text that each must show.
QUERIES = {
    "/search?q=鼎": "<mark>鼎</mark>",
    "/search?q=Song+bowl": "青瓷蓮瓣紋",
    "/people/wen-zhengming?qualifier=after": "Album of landscapes",
    "/api/search?from_year=1736&to_year=1795": "乾隆",
    "/oai?verb=ListRecords&metadataPrefix=cdwalite": "objectWorkType",
    "/oai?verb=ListRecords&metadataPrefix=lido": "lidoRecID",
    "/oai?verb=ListRecords&metadataPrefix=marc21": "datafield",
}
PLACEHOLDER = re.compile(r"<(?:any\((?P<choices>.*?)\):|\w+:)?(?P<name>\w+)>")


def list_routes(app: Flask) -> list[tuple[str, str]]:
    """Each method with its rule. Flask answers HEAD and OPTIONS by itself."""
    routes = []
    for rule in app.url_map.iter_rules():
        for method in sorted(rule.methods - {"HEAD", "OPTIONS"}):
            routes.append((method, rule.rule))
    return routes


def fill_rule(app: Flask, rule: str, examples: Examples) -> list[str]:
    """The rule's paths: one for each static file, or for each choice of an `any`, or else just one."""
    if rule == f"{app.static_url_path}/<path:filename>":
        folder = Path(app.static_folder)
        files = [path.relative_to(folder) for path in folder.rglob("*") if path.is_file()]
        return [f"{app.static_url_path}/{file.as_posix()}" for file in files]

    values = {}
    for prefix, known in examples.items():
        if rule.startswith(prefix):
            values.update(known)

    paths = [rule]
    for placeholder in PLACEHOLDER.finditer(rule):
        if placeholder["choices"]:
            choices = re.findall(r"[\w.-]+", placeholder["choices"])
        elif placeholder["name"] in values:
            choices = [values[placeholder["name"]]]
        else:
            raise WalkError(f"Nothing fills {placeholder[0]} in {rule}. Return a value for it in .ci/route_steps.py.")
        filled = []
        for path in paths:
            filled += [path.replace(placeholder[0], choice) for choice in choices]
        paths = filled
    return paths


def open_pages(app: Flask, admin: Visitor, stranger: Visitor, examples: Examples) -> None:
    for method, rule in list_routes(app):
        if method != "GET":
            continue
        for path in fill_rule(app, rule, examples):
            admin.get(path)
            if path.startswith(PRIVATE_PREFIXES):
                stranger.send("GET", path)
            else:
                stranger.get(path)

    for address, text in QUERIES.items():
        if text not in stranger.get(address).text:
            raise WalkError(f"{address} lacks {text}.")
    # A browser gets a page where a harvester gets XML.
    stranger.walk("GET", "/oai", headers={"Accept": "text/html"})


def send_empty_forms(app: Flask, visitor: Visitor, examples: Examples) -> None:
    """Most are refused, and a refusal has its own templates."""
    csrf_field = visitor.csrf_field()
    for method, rule in list_routes(app):
        if method == "GET" or rule == "/staff/sign-out":
            continue
        for path in fill_rule(app, rule, examples):
            visitor.send(method, path, data=csrf_field)


@contextmanager
def run_demo(folder: Path, log: Path) -> Iterator[tuple[str, str]]:
    """Yields the site's address and the admin's password."""
    environment = {}
    for name, value in os.environ.items():
        if not name.startswith("LIANMU_") and not name.lower().endswith("_proxy"):
            environment[name] = value
    # The source that the walk adds is the demo's own provider, on loopback.
    environment["LIANMU_ALLOW_PRIVATE_SOURCES"] = "true"
    command = [Path(sys.executable).with_name("lianmu"), "demo", "--port", "0"]

    with log.open("w") as stderr:
        demo = subprocess.Popen(
            command, cwd=folder, env=environment, stdout=subprocess.PIPE, stderr=stderr, encoding="utf-8"
        )
    with demo:
        try:
            output = ""
            for line in demo.stdout:
                output += line
                if "http://" in line:
                    break
            yield extract(r"(http://127\.0\.0\.1:\d+)", output), extract(r"\nadmin +(\S+)", output)
        finally:
            demo.terminate()
    if demo.returncode != 0:
        raise WalkError(f"The demo ended with status {demo.returncode}.")


def walk_site(app: Flask, site: str, password: str, language: str) -> list[str]:
    """Returns the faults that did not stop the walk."""
    admin = Visitor(site, app.url_map, language)
    stranger = Visitor(site, app.url_map, language)
    route_steps.sign_in(admin, password)
    examples: Examples = {}
    for step in route_steps.SET_UP:
        examples.update(step(admin))
    open_pages(app, admin, stranger, examples)
    send_empty_forms(app, stranger, examples)
    send_empty_forms(app, admin, examples)
    route_steps.tear_down(admin, examples, password)

    faults = admin.server_errors + stranger.server_errors
    for method, rule in list_routes(app):
        if (method, rule) not in admin.walked:
            faults.append(f"{method} {rule} was not walked. Add a step for it to .ci/route_steps.py.")
    return faults


def check_language(app: Flask, folder: Path, language: str) -> None:
    log = folder / f"{language}.log"
    try:
        with run_demo(folder, log) as (site, password):
            faults = walk_site(app, site, password, language)
    except WalkError as error:
        faults = [str(error)]
    logged = log.read_text("utf-8")
    if "Traceback" in logged:
        faults.append("The server logged a traceback.")
    if faults:
        sys.exit("\n".join(["The server's log:", logged, f"The walk in {language} failed:", *faults]))


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        with closing(Home(folder / "empty")) as home:
            app = build_app(home)
        for language in LANGUAGES:
            check_language(app, folder, language)
    print(f"Walked all {len(list_routes(app))} routes of {app.root_path}, in {' and '.join(LANGUAGES)}.")


if __name__ == "__main__":
    main()
