import weakref

import numpy as np

from ictoscope.detectors.streams import forked


def test_every_fork_gets_every_block_and_none_is_kept_once_all_have_passed():
    made = []

    def blocks():
        for number in range(20):
            made.append(weakref.ref(block := np.full(3, number)))
            yield block

    for number, (one, other) in enumerate(zip(*forked(blocks(), 2), strict=True)):
        assert one[0] == other[0] == number
        assert sum(each() is not None for each in made) <= 3
    assert len(made) == 20
