#include "solver/base/arena.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { ALIGNMENT = 64 };
/* The allocator starts all large arrays at one place in a page, where they would compete for a few
 * lines of the cache. So each begins some lines further on than the last. */
enum { LARGE = 1 << 14, PAGE = 4096, STAGGER = 17 * ALIGNMENT, HUGE = 1 << 22 };

struct arena_block {
    struct arena_block *next;
};

/* Small pages cost a long channel more in faults and address translation than its arithmetic. */
static void prefer_huge_pages(char *start, size_t size)
{
#ifdef MADV_HUGEPAGE
    if (size >= HUGE)
        madvise(start - (uintptr_t)start % PAGE, size, MADV_HUGEPAGE);
#else
    (void)start, (void)size;
#endif
}

void *arena_alloc(struct arena *arena, size_t count, size_t size)
{
    struct arena_block *block = NULL;
    size_t period = count * size >= LARGE ? PAGE : ALIGNMENT;
    if (size == 0 || count <= SIZE_MAX / 2 / size)
        block = calloc(1, sizeof *block + period + count * size);
    if (!block) {
        arena->failed = true;
        return NULL;
    }
    block->next = arena->blocks;
    arena->blocks = block;
    char *start = (char *)(block + 1);
    prefer_huge_pages(start, count * size);
    return start + (STAGGER * arena->count++ - (uintptr_t)start) % period;
}

void *arena_copy(struct arena *arena, const void *items, size_t count, size_t size)
{
    void *copy = arena_alloc(arena, count, size);
    return copy ? memcpy(copy, items, count * size) : NULL;
}

char *arena_text(struct arena *arena, const char *text)
{
    return arena_copy(arena, text, strlen(text) + 1, 1);
}

void arena_adopt(struct arena *arena, struct arena *other)
{
    struct arena_block **end = &other->blocks;
    while (*end)
        end = &(*end)->next;
    *end = arena->blocks;
    *arena = (struct arena){.blocks = other->blocks,
                            .count = arena->count + other->count,
                            .failed = arena->failed || other->failed};
    *other = (struct arena){0};
}

void arena_free(struct arena *arena)
{
    while (arena->blocks) {
        struct arena_block *next = arena->blocks->next;
        free(arena->blocks);
        arena->blocks = next;
    }
    arena->failed = false;
}
