"""Gomory–Hu trees, static and dynamic."""

__all__: list[str] = []
