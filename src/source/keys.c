/* The text of a key. */
#include <math.h>
#include <stdio.h>

#include "base/text.h"
#include "base/value.h"
#include "source/entity.h"
#include "source/names.h"
#include "source/values/spelling.h"

/* A no-break space becomes a space, since no one can see the difference. Returns whether the part is not empty. */
static bool add_part(pcf_buf *out, pcf_value part, bool compound)
{
    if (part.type == PCF_REAL && part.real == floor(part.real) && fabs(part.real) < 0x1p63 &&
        !pcf_spelling_is_rounded(part.real))
        part = pcf_int((int64_t)part.real);
    if (part.type != PCF_TEXT && part.type != PCF_JSON) {
        pcf_spelling_print(out, &part);
        return part.type != PCF_NULL && (part.type != PCF_BLOB || part.size > 0);
    }
    pcf_text_trim(&part.bytes, &part.size);
    if (part.size > 0 && !compound && !memchr(part.bytes, 0xC2, part.size)) {
        pcf_buf_add(out, part.bytes, part.size);
        return true;
    }
    for (size_t i = 0; i < part.size; i++) {
        char c = part.bytes[i];
        if (c == '\xC2' && i + 1 < part.size && part.bytes[i + 1] == '\xA0') {
            c = ' ';
            i++;
        }
        if (compound && (c == '|' || c == '\\'))
            pcf_buf_putc(out, '\\');
        pcf_buf_putc(out, c);
    }
    return part.size > 0;
}

/* The parts are `values[indices[i]]`, or with no indices the values themselves. */
static bool add_key(pcf_buf *out, const pcf_value *values, const size_t *indices, size_t count)
{
    size_t start = out->size;
    bool filled = false;
    for (size_t i = 0; i < count; i++) {
        if (i > 0)
            pcf_buf_putc(out, '|');
        filled = add_part(out, values[indices ? indices[i] : i], count > 1) || filled;
    }
    if (!filled)
        out->size = start;
    return filled;
}

bool pcf_key_build(pcf_buf *out, const pcf_value *parts, size_t count)
{
    return add_key(out, parts, NULL, count);
}

size_t pcf_key_part(pcf_buf *out, const pcf_value *key, size_t index)
{
    size_t parts = 1;
    pcf_buf_clear(out);
    for (size_t i = 0; i < key->size; i++) {
        bool is_bar = key->bytes[i] == '|';
        parts += is_bar;
        i += key->bytes[i] == '\\' && i + 1 < key->size;
        if (parts == index + 1 && !is_bar)
            pcf_buf_putc(out, key->bytes[i]);
    }
    return parts;
}

size_t pcf_entity_key_width(const pcf_entity *entity)
{
    size_t width = 0;
    for (size_t i = 0; i < entity->key.count; i++)
        if (entity->key.at[i] >= width)
            width = entity->key.at[i] + 1;
    return width;
}

const pcf_value *pcf_entity_key_of(pcf_buf *out, const pcf_entity *entity, const pcf_value *cells)
{
    pcf_buf_clear(out);
    for (size_t i = 0; i < entity->key.count; i++)
        if (pcf_table_is_error(&entity->table, &cells[entity->key.at[i]]))
            return &cells[entity->key.at[i]];
    add_key(out, cells, entity->key.at, entity->key.count);
    return NULL;
}

typedef struct key_walk {
    const pcf_entity *entity;
    pcf_status (*visit)(void *arg, const pcf_value *key);
    void *arg;
    pcf_buf key;
} key_walk;

static pcf_status lend_key(void *arg, const pcf_cursor *row, pcf_diags *diags)
{
    key_walk *walk = arg;
    pcf_entity_key_of(&walk->key, walk->entity, row->cells);
    const pcf_value key = pcf_buf_value(&walk->key);
    return walk->key.failed ? pcf_nomem(diags) : key.size > 0 ? walk->visit(walk->arg, &key) : PCF_OK;
}

pcf_status pcf_entity_each_key(const pcf_entity *entity, pcf_status (*visit)(void *arg, const pcf_value *key),
                               void *arg, pcf_diags *diags)
{
    key_walk walk = {entity, visit, arg};
    size_t width = pcf_entity_key_width(entity);
    pcf_status status = width ? pcf_table_walk(&entity->table, width, NULL, lend_key, &walk, diags) : PCF_OK;
    pcf_buf_free(&walk.key);
    return status;
}
