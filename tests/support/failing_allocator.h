/* Preloaded, this lets one chosen allocation of the compiled modules fail. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stddef.h>
#include <string.h>

void *__libc_malloc(size_t), *__libc_calloc(size_t, size_t), *__libc_realloc(void *, size_t);

long countdown;  /* the allocation that brings it to 0 fails */
long n_further;  /* and this many after it */

static int fails(void *caller) {
    Dl_info info;
    if (countdown <= 0 || !dladdr(caller, &info) || !strstr(info.dli_fname, "/cutclust/")) return 0;
    if (--countdown) return 0;
    if (n_further) n_further--, countdown = 1;
    return 1;
}

void *malloc(size_t size) {
    return fails(__builtin_return_address(0)) ? NULL : __libc_malloc(size);
}

void *calloc(size_t count, size_t size) {
    return fails(__builtin_return_address(0)) ? NULL : __libc_calloc(count, size);
}

void *realloc(void *block, size_t size) {
    return fails(__builtin_return_address(0)) ? NULL : __libc_realloc(block, size);
}
