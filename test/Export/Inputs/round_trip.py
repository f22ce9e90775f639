"""Lifts random PRISM models, and checks that the written text has the lifted model's flat system.

    round_trip.py FOLDER FIRST_SEED COUNT

The models mix renaming, formulas, globals, reads of other modules and system blocks.
"""
import math
import random
import subprocess
import sys
from pathlib import Path


def condition(rng, names):
    return f"{rng.choice(names)} {rng.choice(['=', '!=', '<', '>'])} 1"


def update(rng, own, readable, may_write_global):
    name = rng.choice(own)
    value = rng.choice([f"mod({name} + 1, 3)"] * 3 + [f"min({name} + 1, 2)", "0",
                                                      rng.choice(readable)])
    text = f"({name}' = {value})"
    if may_write_global and rng.random() < 0.4:
        text = rng.choice([text + " & ", ""]) + "(g' = mod(g + 1, 3))"
    rate = rng.choice(["1", "3", "mu", "mu + 1", "1/3", f"1 + {rng.choice(readable)}",
                       f"{name} = 0 ? 2 : mu", f"load_{own[0]}"])
    return f"{rate} : {text}"


def module(rng, name, own, readable, has_global):
    lines = [f"formula load_{own[0]} = {own[0]} + mu;", f"module {name}"]
    lines += [f"  {variable} : [0..2];" for variable in own]
    labels = ["", rng.choice(["", "a"]), rng.choice(["a", "b"])]
    for label in labels:
        reads = readable if rng.random() < 0.3 else own
        updates = [update(rng, own, reads, has_global and not label)
                   for _ in range(rng.choice([1, 1, 2]))]
        guard = rng.choice(["true", condition(rng, reads)])
        lines.append(f"  [{label}] {guard} -> {' + '.join(updates)};")
    return lines + ["endmodule"], set(labels) - {""}


def system(rng, modules, labels):
    if len(modules) == 1:
        text = modules[0]
    else:
        cut = rng.randrange(1, len(modules))
        operator = rng.choice(["||", "|||", f"|[{rng.choice(labels)}]|"])
        text = (f"({system(rng, modules[:cut], labels)} {operator} "
                f"{system(rng, modules[cut:], labels)})")
    suffixes = [f" / {{{labels[0]}}}", f" {{{labels[0]}<-{labels[-1]}}}"]
    return text + (rng.choice(suffixes) if rng.random() < 0.25 else "")


def problem(rng):
    has_global = rng.random() < 0.3
    owns = [[f"x{i}"] + [f"y{i}"] * (i == 0 and rng.random() < 0.4) for i in range(2)]
    names = [name for own in owns for name in own] + ["g"] * has_global
    lines = ["ctmc", "const double mu = 1.5;", "const double nu = 4;"]
    lines += ["global g : [0..2];"] * has_global
    modules, labels = ["M0", "M1"], set()
    for name, own in zip(modules, owns):
        text, used = module(rng, name, own, names, has_global)
        lines += text
        labels |= used
    for copy in range(2, 2 + rng.choice([0, 1, 2, 2])):
        base = rng.randrange(1, copy)
        more = rng.choice(["", ", mu=nu", ", a=b, b=a"])
        lines.append(f"module M{copy} = M{base} [ x{base}=x{copy}{more} ] endmodule")
        modules.append(f"M{copy}")
        names.append(f"x{copy}")
    if rng.random() < 0.4:
        lines.append(f"system {system(rng, rng.sample(modules, len(modules)), sorted(labels))}")
        lines.append("endsystem")
    lines.append('rewards "steps" [] true : 1; endrewards')
    rules = []
    for _ in range(rng.choice([1, 1, 2])):
        one, other = rng.choice(names), rng.choice(names)
        guard = rng.choice(["true", condition(rng, names), f"{one}' > {one}",
                            f"{one}' != {one} & {condition(rng, names)}"])
        factor = rng.choice(["* 2", "/ 3", f"/ (1 + {other})", f"* (2 + {one} + {other})"])
        rules.append(f"[{rng.choice(['', *sorted(labels)])}] {guard} -> rate {factor};")
    return "\n".join(lines) + "\n", "\n".join(rules) + "\n"


def read_flat(path, labels=None):
    """Counts a label outside `labels` as none."""
    def rows(file):
        return [line for line in file.read_text().splitlines() if not line.startswith("#")][1:]
    states = dict(line.split(":") for line in rows(path.with_suffix(".sta")))
    flat = {}
    for line in rows(path):
        source, target, rate, label = (line.split() + [""])[:4]
        key = label if labels is None or label in labels else "", states[source], states[target]
        flat[key] = flat.get(key, 0) + float(rate)
    return flat


def same_flat(wanted_path, got_path):
    wanted = read_flat(wanted_path)
    got = read_flat(got_path, {label for label, _, _ in wanted})
    return wanted.keys() == got.keys() and all(
        math.isclose(rate, got[key], rel_tol=1e-12) for key, rate in wanted.items())


def spa_opt(*arguments):
    return subprocess.run(["spa-opt", *map(str, arguments)], capture_output=True, text=True)


def check(folder, seed):
    """Returns whether the problem had a lifting to write."""
    model, rules = problem(random.Random(seed))
    stem = folder / str(seed)
    stem.with_suffix(".sm").write_text(model)
    stem.with_suffix(".rules").write_text(rules)
    lift = [f"{stem}.sm", f"--target={stem}.rules", "--pass=lift", "--time-limit=5", "-o"]
    first = spa_opt(*lift, f"{stem}-wanted.tra")
    # A rule may name a label that the system block hides or renames.
    if first.returncode in (2, 3) or "the model has no action" in first.stderr:
        return False
    assert first.returncode == 0, f"{stem}: {first.stderr}"
    for arguments in (lift + [f"{stem}-out.sm"], [f"{stem}-out.sm", "-o", f"{stem}-got.tra"]):
        done = spa_opt(*arguments)
        assert done.returncode == 0, f"{stem}: {done.stderr}"
    assert same_flat(Path(f"{stem}-wanted.tra"), Path(f"{stem}-got.tra")), f"{stem}: other rates"
    return True


if __name__ == "__main__":
    start, count = int(sys.argv[2]), int(sys.argv[3])
    written = sum(check(Path(sys.argv[1]), seed) for seed in range(start, start + count))
    assert written >= count / 4, f"only {written} of {count} problems had a lifting"
    print(f"{written} of {count} lifted and read back")
