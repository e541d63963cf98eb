"""Disjoint clusters of named vertices.

`labels` has `Partition` and reads the other forms that a caller may give. `_numbering` numbers the
clusters by their first vertex.
"""

from cutclust.partition.labels import (
    Labels,
    Partition,
    PartitionLike,
    labels_for,
    named_or_plain,
    partition_of,
)

__all__ = ["Labels", "Partition", "PartitionLike", "labels_for", "named_or_plain", "partition_of"]
