"""Text from and to files.

`source` opens, decompresses and decodes. `rows` splits lines into fields, with the kernel
`_fields`. `feed` reads an input that is still being written, and `output` opens a file for writing.
"""

from cutclust.io.text.source import FileFormatError

__all__ = ["FileFormatError"]
