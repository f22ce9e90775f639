#!/usr/bin/env python3
"""Writes the cyclic server polling model of Ibe and Trivedi, or a target for it.

    polling.py 6 > polling6.spa
    polling.py 6 --language=prism > polling6.sm
    polling.py 6 --rules > all.rules
    polling.py 6 --rules --stations=2,5 --language=prism > two.rules

The rules halve the rate of loop1a, and multiply it by k where a chosen station k is full.
"""

from __future__ import annotations

import argparse
from collections.abc import Iterator


def spa_model(count: int) -> Iterator[str]:
    stations = range(1, count + 1)
    yield f"const arrival = 1 / {count};"
    yield "const polling = 200;"
    yield "const service = 1;"
    yield "\nprocess Server {"
    for k in stations:
        onward = f"Poll{k % count + 1}"
        yield f"  Poll{k} = (loop{k}a, polling).{onward} + (loop{k}b, polling).Serve{k};"
        yield f"  Serve{k} = (serve{k}, service).{onward};"
    yield "}"
    for k in stations:
        yield f"\nprocess Station{k} {{"
        yield f"  Empty = (loop{k}a, 1).Empty + (arrive{k}, arrival).Full;"
        yield f"  Full = (loop{k}b, 1).Full + (serve{k}, 1).Empty;"
        yield "}"
    shared = ", ".join(f"loop{k}a, loop{k}b, serve{k}" for k in stations)
    yield f"\nsystem Server |[{shared}]|"
    yield "  (" + " ||| ".join(f"Station{k}" for k in stations) + ");"


def prism_model(count: int) -> Iterator[str]:
    stations = range(1, count + 1)
    yield "ctmc\n"
    yield f"const double arrival = 1 / {count};"
    yield "const double polling = 200;"
    yield "const double service = 1;"
    yield "\nmodule Server"
    yield f"  at : [1..{count}];"
    yield "  busy : bool;"
    for k in stations:
        onward = f"(at' = {k % count + 1})"
        yield f"  [loop{k}a] at = {k} & !busy -> polling : {onward};"
        yield f"  [loop{k}b] at = {k} & !busy -> polling : (busy' = true);"
        yield f"  [serve{k}] at = {k} & busy -> service : {onward} & (busy' = false);"
    yield "endmodule"
    for k in stations:
        yield f"\nmodule Station{k}"
        yield f"  full{k} : bool;"
        yield f"  [] !full{k} -> arrival : (full{k}' = true);"
        yield f"  [loop{k}a] !full{k} -> 1 : true;"
        yield f"  [loop{k}b] full{k} -> 1 : true;"
        yield f"  [serve{k}] full{k} -> 1 : (full{k}' = false);"
        yield "endmodule"


def rules(language: str, stations: list[int]) -> Iterator[str]:
    yield "[loop1a] true -> rate / 2;"
    for k in stations:
        full = f"full{k}" if language == "prism" else f"Station{k} = Full"
        yield f"[loop1a] {full} -> rate * {k};"


def numbers(text: str) -> list[int]:
    return [int(word) for word in text.split(",")]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("count", type=int, metavar="N", help="the number of stations")
    parser.add_argument("--language", choices=["spa", "prism"], default="spa")
    parser.add_argument("--rules", action="store_true", help="write the target, not the model")
    parser.add_argument("--stations", type=numbers, metavar="K,K,...",
                        help="the stations that the rules depend on; by default 2 to N")
    args = parser.parse_args()
    if args.count < 2:
        parser.error("the model needs at least 2 stations")
    others = range(2, args.count + 1)
    stations = args.stations or list(others)
    if any(k not in others for k in stations):
        parser.error(f"choose stations from 2 to {args.count}: loop1a finds station 1 empty")
    if args.rules:
        lines = rules(args.language, stations)
    else:
        lines = prism_model(args.count) if args.language == "prism" else spa_model(args.count)
    print("\n".join(lines))


if __name__ == "__main__":
    main()
