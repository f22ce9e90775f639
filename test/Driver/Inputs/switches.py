"""Prints a model of N independent switches, which has 2^N states."""
import sys

print("process Switch { Off = (up, 1).On; On = (down, 2).Off; }")
print("system", " ||| ".join(f"s{i}: Switch" for i in range(int(sys.argv[1]))), ";")
