"""Prints part of the results in a JSON document, an entry a line, for FileCheck to match.

    spa-opt ... | rows.py PASS[.KEY...] [KEY ...]

A row has the values of the given keys, or of all keys, with bars between them. Lists print as sets.
"""
import json
import sys


def show(value):
    if isinstance(value, list):
        return "{ " + "".join(show(item) + " " for item in value) + "}"
    if isinstance(value, dict):
        return "<" + " ".join(map(show, value.values())) + ">"
    return value if isinstance(value, str) else json.dumps(value)


def entries(value, path):
    if isinstance(value, list):
        return [entry for item in value for entry in entries(item, path)]
    return entries(value[path[0]], path[1:]) if path else [value]


for entry in entries(json.load(sys.stdin)["results"], sys.argv[1].split(".")):
    print(" | ".join(show(entry[key]) for key in sys.argv[2:] or entry if key in entry))
