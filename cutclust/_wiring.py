"""Hands lower layers what they offer but a higher layer builds, so that no import runs up."""

from cutclust.clustering.dynamic._method import Method
from cutclust.clustering.dynamic.methods import use_baselines
from cutclust.generator.stream import StreamFiles, use_files
from cutclust.graph.foreign import use_tables
from cutclust.io.formats.table import foreign_table
from cutclust.io.streams import label_file, read_journal, stream_file
from cutclust.saving import State


def connect() -> None:
    use_baselines(_make_baseline)
    use_tables(foreign_table)
    use_files(StreamFiles(read_journal, stream_file, label_file))


def _make_baseline(name: str, saved: State | None) -> Method:
    from cutclust.baselines.catalogue import make_baseline  # only whoever asks pays for loading

    return make_baseline(name, saved)
