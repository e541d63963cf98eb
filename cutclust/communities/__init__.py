"""Communities: cores cut from a sharpened graph, and the rest of the graph placed around them.

- `sharpened` has `sharpen`, with the kernel `_sharpen`.
- `static` has `cut_communities`, `search` its work at one α and its choice of α, and `result` what
  it returns. The kernel `_grow` takes the cores to communities by the rules of `_rules`.
- `dynamic` keeps all of that up to date under edits.
"""

from cutclust.communities.dynamic.live import DynamicCommunities
from cutclust.communities.result import Communities
from cutclust.communities.sharpened import sharpen
from cutclust.communities.static import community_levels, cut_communities

__all__ = ["Communities", "DynamicCommunities", "community_levels", "cut_communities", "sharpen"]
