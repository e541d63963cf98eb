"""Saved state."""

from cutclust.saving.savable import Savable, State, array, item, items, require, restore

__all__ = ["Savable", "State", "array", "item", "items", "require", "restore"]
