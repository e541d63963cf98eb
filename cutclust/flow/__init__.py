"""Maximum flows and minimum cuts, static and dynamic."""

__all__: list[str] = []
