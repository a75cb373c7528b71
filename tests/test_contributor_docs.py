"""What the docs tell a contributor is true of the code."""

import re
import subprocess
import sys
import tomllib
from itertools import pairwise

from tests.support.installation import ROOT
from tests.support.upgrades import NextVersion


def test_the_worked_example_passes_its_own_test_with_no_other_file_touched(tmp_path):
    page = (ROOT / "docs" / "extending.md").read_text("utf-8")
    files = dict(re.findall(r"as `([\w/]+\.py)`:\n\n```python\n(.*?)```", page, re.DOTALL))
    checkout = NextVersion(tmp_path).folder
    for name, source in files.items():
        (checkout / name).parent.mkdir(parents=True, exist_ok=True)
        (checkout / name).write_text(source, "utf-8")
    finished = subprocess.run([sys.executable, "-m", "pytest", "tests"], cwd=checkout, capture_output=True, text=True)
    assert (len(files), "1 passed" in finished.stdout) == (2, True), finished.stdout


def depth_of(path):
    """How far down the layers a module lies: that of its package, then that of its place in the package."""
    contracts = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["importlinter"]["contracts"]
    layers = {contract.get("containers", [""])[0]: contract["layers"] for contract in contracts if "layers" in contract}
    package, child = path.removesuffix(".py").split("/")[:2]
    depth = []
    for container, name in (("", package), (package, child)):
        depth += [number for number, layer in enumerate(layers.get(container, ())) if name in layer.split(" | ")]
    return depth


def test_a_records_way_never_steps_back_up_the_layers():
    page = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    stages = page.split("## A record's way through the code")[1].split("\n## ")[0].split("\n### ")[1:]
    assert len(stages) == 4
    for stage in stages:
        steps = [re.findall(r"`([\w/]+\.py)`", line) for line in stage.splitlines() if line.startswith("| `")]
        for step, following in pairwise(steps):
            assert depth_of(step[0]) <= depth_of(following[0]), following[0]
        for module, *called in steps:
            assert [name for name in called if depth_of(name) < depth_of(module)] == []
            assert [name for name in (module, *called) if not (ROOT / name).exists()] == []
