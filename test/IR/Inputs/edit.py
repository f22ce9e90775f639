"""Prints a document after running a Python statement on it: `d` is the whole, and `m` its model."""
import json
import sys

with open(sys.argv[1], encoding="utf-8") as file:
    document = json.load(file)
exec(sys.argv[2], {"d": document, "m": document["model"]})
json.dump(document, sys.stdout)
