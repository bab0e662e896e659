/* Memory that is freed all at once. A model and a run each own one arena, so that their many
 * arrays need one check for failure and one call to free. A zeroed arena is ready for use. */
#ifndef FRESHET_SOLVER_BASE_ARENA_H
#define FRESHET_SOLVER_BASE_ARENA_H

#include <stdbool.h>
#include <stddef.h>

struct arena {
    struct arena_block *blocks;
    size_t count; /* of allocations */
    bool failed;  /* some allocation has returned NULL */
};

/* Zeroed memory, aligned for the widest vector; NULL when there is none. */
void *arena_alloc(struct arena *arena, size_t count, size_t size);
void *arena_copy(struct arena *arena, const void *items, size_t count, size_t size);
char *arena_text(struct arena *arena, const char *text);
/* Moves all of `other` into the arena, and leaves `other` empty. */
void arena_adopt(struct arena *arena, struct arena *other);
void arena_free(struct arena *arena);

#define ARENA_NEW(arena, type, count) ((type *)arena_alloc(arena, count, sizeof(type)))

#endif
