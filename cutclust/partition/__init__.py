"""Partitions."""

from cutclust.partition.labels import Labels, Partition, PartitionLike, labels_for, named_or_plain

__all__ = ["Labels", "Partition", "PartitionLike", "labels_for", "named_or_plain"]
