"""Validates documents against a schema, and prints the passes whose results it has checked."""
import json
import sys
from pathlib import Path

from jsonschema import Draft202012Validator

schema, *documents = (json.loads(Path(name).read_bytes()) for name in sys.argv[1:])
Draft202012Validator.check_schema(schema)
passes = set()
for document in documents:
    Draft202012Validator(schema).validate(document)
    passes |= document["results"].keys() & schema["$defs"]["results"]["properties"].keys()
print(*sorted(passes), sep="\n")
