"""Writes a model that is large in one direction: large.py chain|choice|commands SIZE."""
import sys

shape, size = sys.argv[1], int(sys.argv[2])
if shape == "chain":
    # One token is handed down the chain.
    print("process P0 { Full = (pass1, 1).Empty; Empty = (never, 1).Empty; }")
    for k in range(1, size):
        print(f"process P{k} {{ Empty = (pass{k}, 1).Full; Full = (pass{k + 1}, 1).Empty; }}")
    print("system P0", *(f"|[pass{k}, never]| P{k}" for k in range(1, size)), ";")
elif shape == "choice":
    print("process P { Start =", " + ".join(f"(a{k}, 1).End" for k in range(size)), ";")
    print("End = (back, 1).Start; } system P;")
else:
    print(f"ctmc module M x : [0..{size}];")
    for k in range(size):
        print(f"[] x = {k} -> 1 : (x' = {k + 1});")
    print("endmodule")
