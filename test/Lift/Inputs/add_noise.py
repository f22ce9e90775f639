"""Copies one action's rows of a table, each rate off by a random share of at most the given one."""
import csv
import random
import sys

action, share = sys.argv[1], float(sys.argv[2])
noise = random.Random(1)
header, *rows = csv.reader(sys.stdin)
csv.writer(sys.stdout).writerows(
    [header] + [[*row[:-1], float(row[-1]) * (1 + noise.uniform(-share, share))]
                for row in rows if row[0] == action])
