"""Prints the result of `state-space` from a document on standard input, a transition a line."""
import json
import sys

result = json.load(sys.stdin)["results"]["state-space"]
actions = " ".join(f"{name}={count}" for name, count in sorted(result["actions"].items()))
print(f"{result['states']} states, {result['transitions']} transitions: {actions}")
for step in result.get("list", {}).get("transitions", []):
    rate = "?" if step["rate"] is None else f"{step['rate']:g}"
    print(step["source"], step["action"], step["target"], rate)
