"""``fuzzer.py TARGET CORPUS [libFuzzer's flags]`` runs one target under Atheris."""

import random
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))


def main():
    import atheris

    with atheris.instrument_imports(include=["cutclust"]):
        import cutclust  # noqa: F401
    from damage import mutate
    from fuzz_targets import TARGETS

    def mutator(data, most, seed):
        """Half of the changes keep to words and numbers, as a file's structure does."""
        draw = random.Random(seed)
        if draw.random() < 0.5:
            return atheris.Mutate(data, most)
        return (data[:3] + mutate(data[3:], draw))[:most]

    target, corpus = TARGETS[sys.argv.pop(1)], Path(sys.argv[1])
    if corpus.is_dir():  # and not one input to try again
        for number, seed in enumerate(target.seeds):
            (corpus / f"seed-{number}").write_bytes(seed)
    atheris.Setup(sys.argv, target.run, custom_mutator=mutator)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
