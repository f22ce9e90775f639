"""Prints a model that is large in one respect: large.py KIND N."""
import sys

kind, n = sys.argv[1], int(sys.argv[2])


def with_rate(rate):
    return f"process P {{ A = (a, {rate}).A; }} system P;"


def prism(commands, rest=""):
    return f"ctmc module M x : [0..1]; {commands} endmodule {rest}"


def modules(operator):
    copies = "".join(f"module M{i} endmodule\n" for i in range(n))
    return prism("[] true -> true;",
                 f"{copies} system M{''.join(f' {operator} M{i}' for i in range(n))} endsystem")


print({
    "parentheses": lambda: with_rate("(" * n + "1" + ")" * n),
    "negations": lambda: with_rate("-" * n + "1"),
    "calls": lambda: with_rate("min(1, " * n + "1" + ")" * n),
    "conditionals": lambda: with_rate("false ? 2 : " * n + "1"),
    "powers": lambda: with_rate("1 ^ " * n + "1"),
    "sum": lambda: with_rate(" + ".join("1" * n)),
    "conjunction": lambda: with_rate(" & ".join(["true"] * n) + " ? 7 : 2"),
    "prefixes": lambda: f"process P {{ A = {'(a, 1).' * n}A; }} system P;",
    "terms": lambda: f"process P {{ A = {'(' * n}(a, 1).A{')' * n}; }} system P;",
    "choice": lambda: f"process P {{ A = {' + '.join(['(a, 1).A'] * n)}; }} system P;",
    "systems": lambda: f"process P {{ A = (a, 1).A; }} system {'(' * n}P{')' * n};",
    "chain": lambda: "process P { A = (a, 1).A; } system "
                     + " |[a]| ".join(f"p{i}: P" for i in range(n)) + ";",
    "commands": lambda: prism("[a] x=0 -> 1 : (x'=1);\n" * n),
    "interleaved-modules": lambda: modules("|||"),
    "parallel-modules": lambda: modules("||"),
}[kind]())
