"""Starts an installed `lianmu demo` in an empty folder, and checks that it serves: check_demo.py PATH_OF_LIANMU."""

import json
import re
import subprocess
import sys
import tempfile
from urllib.request import ProxyHandler, build_opener

PAGES = {
    "/": "聯合目錄",
    "/search?q=%E9%BC%8E": "<mark>鼎</mark>",
    "/static/lianmu.css": "--paper",
    "/oai?verb=ListRecords&metadataPrefix=cdwalite": "objectWorkType",
}


def fetch(address: str) -> str:
    with build_opener(ProxyHandler({})).open(address, timeout=30) as response:
        return response.read().decode()


def main(program: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        demo = subprocess.Popen([program, "demo", "--port", "0"], cwd=folder, stdout=subprocess.PIPE, encoding="utf-8")
        try:
            site = next(found[0] for line in demo.stdout if (found := re.search(r"http://[\d.]+:\d+", line)))
            for path, expected in PAGES.items():
                assert expected in fetch(site + path), f"{path} lacks {expected}"
            total = json.loads(fetch(f"{site}/api/search?from_year=1736&to_year=1795"))["total"]
            assert total, "no record is dated to the Qianlong reign"
        finally:
            demo.terminate()
        assert demo.wait(30) == 0, "the demo did not stop cleanly"
    print("The installed demo serves its pages.")


if __name__ == "__main__":
    main(sys.argv[1])
