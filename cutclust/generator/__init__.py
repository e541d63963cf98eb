"""Dynamic clustered graphs with a known truth."""

__all__: list[str] = []
