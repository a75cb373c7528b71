"""Each tutorial is followed as its reader would follow it: from the page itself, in order, in an empty folder.

What a page can hold:

- A `console` block. A line that starts with "$ " is a command, which a final backslash continues. It must end with
  status 0 and print the lines below it. If the last of those is "Press Ctrl-C to stop.", it is left running.
- Any other block right after a line that ends with a file's name, as in "Save this as `objects.csv`:". It is saved.
- A link to <http://127.0.0.1:8000/...>, which must open.

What may differ from the page: ports 8000 and 8001 stand for free ones, /home/you/tutorial for the folder, a time for
any time, and <secret> for any one word. An answer in JSON may be laid out for reading, and may have keys that the page
does not show, as the API is free to add some.
"""

import json
import os
import re
import shlex
import shutil
import socket
import subprocess
import sys
from contextlib import ExitStack, closing
from dataclasses import dataclass

import pytest
import requests

from tests.support.installation import ROOT, eventually

TUTORIALS = sorted((ROOT / "docs").glob("tutorial-*.md"))
PAGES = [*TUTORIALS, ROOT / "docs" / "api.md"]

SHOWN_PORTS = ("8000", "8001")
SHOWN_FOLDER = "/home/you/tutorial"
SERVER_IS_READY = "Press Ctrl-C to stop."
TIMEOUT_SECONDS = 120

BLOCK_OR_LINK = re.compile(
    r"""
    (?:`(?P<file_name>[\w.-]+)`[:：]\n\n)? ^```(?P<language>\w*)\n (?P<body>.*?) ^```$
    | [<(] (?P<address>http://127\.0\.0\.1:\d+[^>)]*) [>)]
    """,
    re.DOTALL | re.MULTILINE | re.VERBOSE,
)
COMMAND = re.compile(r"((?:.*\\\n)*.*)\n")
# A datestamp, a local time, or a run's start or end in seconds.
TIME = re.compile(r'\d{4}-\d\d-\d\d(T\d\d:\d\d:\d\dZ| \d\d:\d\d [-+]\d{4})|(?<=_at": )\d{10}')
# A free port has more digits than the one shown, and widens its column of a table.
COLUMN_GAP = re.compile(r"(?<=\S) {2,}")
# Work that takes over two seconds, as any may on a busy machine, reports its progress.
PROGRESS = re.compile(r"[A-Z][^:]*: [\d,]+( of [\d,]+)?")


@dataclass
class Command:
    line: str
    output: str


@dataclass
class File:
    name: str
    content: str


@dataclass
class Link:
    address: str


def read_steps(page):
    steps = []
    for match in BLOCK_OR_LINK.finditer(page.read_text("utf-8")):
        if match["address"]:
            steps.append(Link(match["address"]))
        elif match["language"] == "console":
            steps += read_commands(match["body"])
        else:
            assert match["file_name"], f"This block is neither run nor saved:\n{match['body']}"
            steps.append(File(match["file_name"], match["body"]))
    return steps


def read_commands(block):
    before, *entries = re.split(r"^\$ ", block, flags=re.MULTILINE)
    assert before == "", f"This output has no command:\n{before}"
    commands = []
    for entry in entries:
        match = COMMAND.match(entry)
        commands.append(Command(match[1], output=entry[match.end() :]))
    return commands


def normalise(output):
    """The lines of an output, less what a terminal does not show and what depends on the clock."""
    output = output.removeprefix("\N{BYTE ORDER MARK}")
    output = TIME.sub("<time>", output)
    lines = []
    for line in output.splitlines():
        if not PROGRESS.fullmatch(line):
            lines.append(COLUMN_GAP.sub("  ", line.rstrip()))
    return lines


def keep_shown_keys(answer, shown):
    if isinstance(answer, dict) and isinstance(shown, dict):
        return {key: keep_shown_keys(answer[key], shown[key]) for key in shown if key in answer}
    if isinstance(answer, list) and isinstance(shown, list) and len(answer) == len(shown):
        return list(map(keep_shown_keys, answer, shown))
    return answer


def assert_is_as_shown(command, printed):
    output = command.output
    if output.startswith("{"):
        example = json.loads(output)
        answer = keep_shown_keys(json.loads(printed), example)
        output = json.dumps(example, ensure_ascii=False, indent=2)
        printed = json.dumps(answer, ensure_ascii=False, indent=2)
    shown_lines = normalise(output)
    printed_lines = normalise(printed)
    for number, shown in enumerate(shown_lines[: len(printed_lines)]):
        pattern = re.escape(shown).replace("<secret>", r"\S+")
        if re.fullmatch(pattern, printed_lines[number]):
            printed_lines[number] = shown
    assert printed_lines == shown_lines, command.line


def find_free_ports():
    ports = {}
    with ExitStack() as stack:
        for shown in SHOWN_PORTS:
            listener = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
            ports[shown] = str(listener.getsockname()[1])
    return ports


def build_environment(programs):
    """One in which `lianmu` is this checkout's, whatever is installed."""
    programs.mkdir()
    script = programs / "lianmu"
    script.write_text(f'#!/bin/sh\nexec {shlex.quote(sys.executable)} -m lianmu "$@"\n')
    script.chmod(0o755)
    return os.environ | {
        "PATH": f"{programs}{os.pathsep}{os.environ['PATH']}",
        "PYTHONPATH": str(ROOT),
        "PYTHONUTF8": "1",
    }


class Terminal:
    """A shell in an empty folder. It takes commands, and gives their output, with the page's ports and folder."""

    def __init__(self, scratch):
        self.scratch = scratch
        self.folder = scratch.resolve() / "tutorial"
        self.folder.mkdir()
        self.environment = build_environment(scratch / "programs")
        self.ports = find_free_ports()
        self.servers = []

    def run(self, line):
        process = self._start(line, subprocess.PIPE)
        try:
            output, _ = process.communicate(timeout=TIMEOUT_SECONDS)
        finally:
            process.kill()
        assert process.returncode == 0, f"{line}\n{output}"
        return self._as_on_the_page(output)

    def start_server(self, line):
        log = self.scratch / f"server-{len(self.servers)}.log"
        with log.open("wb") as file:
            # Without exec, the signal that stops it would reach only the shell.
            server = self._start(f"exec {line}", file)
        self.servers.append(server)
        eventually(lambda: SERVER_IS_READY.encode() in log.read_bytes() or server.poll() is not None, TIMEOUT_SECONDS)
        output, ready, _ = log.read_text("utf-8").partition(SERVER_IS_READY)
        return self._as_on_the_page(output + ready)

    def open(self, address):
        return requests.get(self._with_free_ports(address), timeout=TIMEOUT_SECONDS)

    def close(self):
        for server in self.servers:
            server.kill()
            server.wait()

    def _start(self, line, output):
        return subprocess.Popen(
            ["sh", "-c", self._with_free_ports(line)],
            cwd=self.folder,
            env=self.environment,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )

    def _with_free_ports(self, text):
        for shown, free in self.ports.items():
            text = re.sub(rf"(127\.0\.0\.1:|--port ){shown}\b", rf"\g<1>{free}", text)
        return text

    def _as_on_the_page(self, output):
        for shown, free in self.ports.items():
            output = output.replace(f"127.0.0.1:{free}", f"127.0.0.1:{shown}")
        return output.replace(str(self.folder), SHOWN_FOLDER)


def take_step(terminal, step):
    if isinstance(step, File):
        (terminal.folder / step.name).write_text(step.content, "utf-8")
    elif isinstance(step, Link):
        assert terminal.open(step.address).status_code == 200, step.address
    elif SERVER_IS_READY in step.output:
        assert_is_as_shown(step, terminal.start_server(step.line))
    else:
        assert_is_as_shown(step, terminal.run(step.line))


def require_programs(page):
    if not shutil.which("sh"):
        pytest.skip("needs sh on the PATH")
    if "$ curl " in page.read_text("utf-8") and not shutil.which("curl"):
        pytest.skip("needs curl on the PATH")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page_prints_what_it_shows(page, tmp_path):
    require_programs(page)
    steps = read_steps(page)
    assert len(steps) > 10
    with closing(Terminal(tmp_path)) as terminal:
        for step in steps:
            take_step(terminal, step)


def test_the_staff_tutorial_takes_the_same_steps_in_both_languages():
    english = read_steps(ROOT / "docs" / "tutorial-staff.md")
    chinese = read_steps(ROOT / "docs" / "tutorial-staff.zh-TW.md")
    assert chinese == english


@pytest.mark.parametrize(
    ("shown", "printed"),
    [
        ("1 record found.\n", "2 records found.\n"),
        ("1 record found.\n", "Warning: search is behind.\n1 record found.\n"),
        ("1 record found.\n", ""),
        ("admin  <secret>\n", "admin  two words\n"),
        ('{"total": 1, "next": null}\n', '{"total":1}\n'),
        ('{"hits": [{"id": "a"}]}\n', '{"hits":[{"id":"a"},{"id":"b"}]}\n'),
    ],
)
def test_another_output_than_the_one_shown_is_noticed(shown, printed):
    with pytest.raises(AssertionError):
        assert_is_as_shown(Command("lianmu search", shown), printed)
