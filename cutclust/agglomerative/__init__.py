"""Paris dendrograms."""

__all__: list[str] = []
