#!/usr/bin/env python3
"""Solve given cases with the Ipopt peer, each on the rung given with it.

    batch.py SYSTEM.toml < cases

A line of input is: irrigation factor, rung, and the natural flows by month and then by plant, in the order of the ids on
the first line. A line of output is: rung (-1 if none converged), mean energy, and the seconds of that one solve.
"""
import sys

import peer

system, _ = peer.load(sys.argv[1])
ids = sys.stdin.readline().split()
places = [ids.index(plant["id"]) for plant in system["plant"]]
cases, rungs = [], []
for line in sys.stdin:
    factor, rung, *flows = map(float, line.split())
    natural = [[flows[row + place] for place in places] for row in range(0, len(flows), len(ids))]
    cases.append(peer.Case(natural, factor))
    rungs.append(int(rung))

for answer in peer.solve(system, cases, first_rungs=rungs):
    print(-1 if answer.rung is None else answer.rung, answer.energy, answer.seconds)
