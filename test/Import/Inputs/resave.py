"""Saves a text again in another form: resave.py IN OUT ENCODING lf|crlf|cr|mixed [bom] [bare]."""
import itertools
import sys
from pathlib import Path

source, target, encoding, ends, *flags = sys.argv[1:]
choices = {"lf": ["\n"], "crlf": ["\r\n"], "cr": ["\r"], "mixed": ["\n", "\r\n", "\r"]}[ends]
lines = Path(source).read_text(encoding="utf-8").splitlines()
text = "".join(line + end for line, end in zip(lines, itertools.cycle(choices)))
if "bare" in flags:
    text = text.rstrip("\r\n")
if "bom" in flags:
    text = "\ufeff" + text
Path(target).write_bytes(text.encode(encoding))
