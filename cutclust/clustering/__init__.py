"""Cut clustering: static, hierarchical and dynamic."""
