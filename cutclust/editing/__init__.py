"""A named graph under edit: what the dynamic clusterings and the dynamic cut tree share."""
