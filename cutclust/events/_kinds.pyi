from enum import IntEnum

class Kind(IntEnum):
    EDGE = 0
    ADD_VERTEX = 1
    REMOVE_VERTEX = 2
    EXPIRE = 3
    SET_WEIGHT = 4
    REMOVE_EDGE = 5
