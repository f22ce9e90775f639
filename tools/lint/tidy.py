#!/usr/bin/env python3
"""Runs clang-tidy on source files, and on the headers of the checkout that they include.

usage: tidy.py BUILD-DIRECTORY FILE...

Most of clang-tidy's time goes into the system's headers. So a file that the build compiles as part
of a unity file is checked through that file, which reads them once for a whole library.
"""
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def units_for(sources: set[Path], build: Path) -> list[Path]:
    """The files to give clang-tidy so that it sees all of `sources`, the largest first."""
    members = {source: {source} for source in sources}
    for unit in build.glob("**/Unity/unity_*.cxx"):
        included = {Path(name) for name in re.findall(r'#include "(.*)"', unit.read_text())}
        if covered := included & members.keys():
            members = {file: own for file, own in members.items() if file not in covered}
            members[unit] = covered
    return sorted(members, key=lambda unit: (-len(members[unit]), unit))


def is_clean(unit: Path, build: Path) -> bool:
    own_files = f"^{re.escape(str(ROOT))}/(docs|include|lib|test|tools)/"
    run = subprocess.run(
        ["clang-tidy", "--quiet", f"-p={build}", f"--config-file={ROOT / '.clang-tidy'}",
         f"--header-filter={own_files}", str(unit)],
        stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=False)
    if run.returncode != 0:
        print(run.stdout, flush=True)
    return run.returncode == 0


def main() -> int:
    build = Path(sys.argv[1]).resolve()
    units = units_for({Path(name).resolve() for name in sys.argv[2:]}, build)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        clean = list(pool.map(lambda unit: is_clean(unit, build), units))
    return 0 if all(clean) else 1


if __name__ == "__main__":
    sys.exit(main())
