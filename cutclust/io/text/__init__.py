"""Text from files."""

from cutclust.io.text.source import FileFormatError

__all__ = ["FileFormatError"]
