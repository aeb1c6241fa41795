"""A quick, seeded sample of what `run.py` tries at length."""

import random

import pytest

from fuzz.targets import TARGETS, mutated


@pytest.mark.parametrize(
    ("name", "rounds"), [("edf", 300), ("model", 30), ("montage", 200), ("table", 300)]
)
def test_a_mutated_file_gives_a_result_or_our_own_error(tmp_path, name, rounds):
    target, seeds = TARGETS[name]
    seeds, chance = list(seeds(tmp_path)), random.Random(0)
    for _ in range(rounds):
        data = chance.choice(seeds)
        for _ in range(chance.randint(1, 3)):
            data = mutated(data, chance)
        target(data, tmp_path)
