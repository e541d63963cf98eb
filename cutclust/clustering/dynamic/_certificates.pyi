from cutclust.clustering.dynamic._method import Method

class Certificates(Method):
    def stored_entries(self) -> int: ...
