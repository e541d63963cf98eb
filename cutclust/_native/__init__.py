"""Headers that the kernels share. They hold inline code only, so nothing here is imported.

`types` has the integer types and their overflow bound, `wide` those of 128 bits, `memory` checked
allocation and a list, `marks` a set of numbers, `table` a hash table, `scramble` a hash function,
`sorting` a sort, `ranks` the order of vertices and `heap` a heap in that order. `system` has
atomics and the polling for Ctrl-C, `lock` the lock of a dynamic object, and `debug` what the debug
build needs to check invariants.
"""
