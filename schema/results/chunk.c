#include "schema/results/chunk.h"

#include "schema/json_write.h"

bool chunk_put_json(const struct chunk_sink *sink, struct chunk_key key, json_t *json)
{
    struct buffer text = {0};
    write_json(&text, json, EXACT_DIGITS);
    bool going = json && !text.failed && sink->put(sink->context, key, text.data, text.size);
    buffer_free(&text);
    json_decref(json);
    return going;
}

json_t *chunk_get_json(struct chunk_source source, struct chunk_key key)
{
    struct buffer text = {0};
    json_t *json = source.get(source.context, key, &text) == CHUNK_FOUND
                       ? json_loadb(text.data, text.size, 0, NULL)
                       : NULL;
    buffer_free(&text);
    return json;
}
