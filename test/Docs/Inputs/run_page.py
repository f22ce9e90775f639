"""Runs the `$` lines of a page's console blocks. A line of `...` stands for any lines."""
import re
import subprocess
import sys
from pathlib import Path

commands = 0
for block in re.findall(r"(?ms)^```console\n(.*?)^```", Path(sys.argv[1]).read_text()):
    for command, shown in re.findall(r"(?m)^\$ (.*)\n((?:(?!\$ ).*\n)*)", block):
        printed = subprocess.run(["bash", "-c", command], text=True, check=True,
                                 stdout=subprocess.PIPE, stderr=subprocess.STDOUT).stdout
        pattern = "".join("(?:.*\n)*" if line == "...\n" else re.escape(line)
                          for line in shown.splitlines(keepends=True))
        if not re.fullmatch(pattern, printed):
            sys.exit(f"$ {command}\nprinted:\n{printed}\nbut the page shows:\n{shown}")
        commands += 1
print(commands, "commands printed what the page shows")
