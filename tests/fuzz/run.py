"""Fuzz one parser with atheris, which is no dependency of the project.

    pip install atheris
    python tests/fuzz/run.py edf|model|montage|table FOLDER [-max_total_time=600]

FOLDER keeps the corpus from run to run. An input that takes 20 s or 1 GB ends the run; one that
raises is saved there, with its traceback, and the run goes on. Make each finding a test.
"""

import random
import sys
import traceback
import warnings
from pathlib import Path

import atheris

sys.path.insert(0, str(Path(__file__).parents[1]))
with atheris.instrument_imports(include=["ictoscope"]):
    from fuzz.targets import TARGETS, mutated


def main(name, folder, *flags):
    target, seeds = TARGETS[name]
    folder = Path(folder) / name
    corpus = folder / "corpus"
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds(folder)):
        (corpus / f"seed-{number}").write_bytes(seed)
    warnings.simplefilter("error")

    def attempt(data):
        try:
            target(data, folder)
        except Exception as error:
            frames = traceback.extract_tb(error.__traceback__)
            ours = [frame for frame in frames if "site-packages" not in frame.filename][-1]
            place = f"finding-{Path(ours.filename).stem}-{ours.lineno}-{type(error).__name__}"
            (folder / place).write_bytes(data)
            (folder / f"{place}.txt").write_text(traceback.format_exc(), errors="replace")

    def mutate(data, most, seed):
        return mutated(data, random.Random(seed))[:most] if seed % 2 else atheris.Mutate(data, most)

    caps = ["-max_total_time=600", "-timeout=20", "-rss_limit_mb=1000", "-max_len=8192"]
    atheris.Setup(
        [name, str(corpus), f"-artifact_prefix={folder}/", *caps, *flags],
        attempt,
        custom_mutator=mutate,
    )
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
