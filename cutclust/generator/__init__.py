"""Dynamic clustered graphs with a known truth."""

from cutclust.generator.drawing import generate, generate_chunks
from cutclust.generator.shuffle import VirtualShuffle
from cutclust.generator.stream import Stream

__all__ = ["Stream", "VirtualShuffle", "generate", "generate_chunks"]
