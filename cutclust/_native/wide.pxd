# Signed integers of 128 bits, which hold the product of two weights. The second version is for
# compilers that have no such type, and for CUTCLUST_PORTABLE, which tests it.

from libc.stdint cimport int64_t

cdef extern from * nogil:
    """
    #ifndef CUTCLUST_WIDE
    #define CUTCLUST_WIDE
    #include <stdint.h>
    #if defined(__SIZEOF_INT128__) && !defined(CUTCLUST_PORTABLE)
    typedef __int128 cutclust_wide;
    #define cutclust_product(a, b) ((cutclust_wide)(a) * (b))
    #define cutclust_difference(a, b) ((a) - (b))
    #define cutclust_shifted(a, bits) ((int64_t)((a) >> (bits)))
    static inline int cutclust_compare(cutclust_wide a, cutclust_wide b) {
        return (a > b) - (a < b);
    }
    #else
    typedef struct { uint64_t low, high; } cutclust_wide;
    static inline cutclust_wide cutclust_product(int64_t a, int64_t b) {
        uint64_t a0 = (uint32_t)a, a1 = (uint64_t)a >> 32, b0 = (uint32_t)b, b1 = (uint64_t)b >> 32;
        uint64_t middle = a1 * b0 + (a0 * b0 >> 32), other = a0 * b1 + (uint32_t)middle;
        cutclust_wide result = {(uint64_t)a * (uint64_t)b, a1 * b1};
        result.high += (middle >> 32) + (other >> 32);
        result.high -= (a < 0 ? (uint64_t)b : 0) + (b < 0 ? (uint64_t)a : 0);
        return result;
    }
    static inline cutclust_wide cutclust_difference(cutclust_wide a, cutclust_wide b) {
        cutclust_wide result = {a.low - b.low, a.high - b.high - (a.low < b.low)};
        return result;
    }
    static inline int64_t cutclust_shifted(cutclust_wide a, int bits) {
        return (int64_t)(a.low >> bits | a.high << (64 - bits));
    }
    static inline int cutclust_compare(cutclust_wide a, cutclust_wide b) {
        if (a.high != b.high) return (int64_t)a.high > (int64_t)b.high ? 1 : -1;
        return (a.low > b.low) - (a.low < b.low);
    }
    #endif
    #endif
    """
    ctypedef struct wide_t "cutclust_wide":
        pass

    wide_t product "cutclust_product" (int64_t a, int64_t b)
    wide_t difference "cutclust_difference" (wide_t a, wide_t b)
    int64_t shifted "cutclust_shifted" (wide_t a, int bits)  # down, by 1 to 63; the rest must fit
    int compare "cutclust_compare" (wide_t a, wide_t b)      # the sign of a - b
