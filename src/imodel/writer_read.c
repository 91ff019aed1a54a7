/* Reading back what a writer tracks, and telling whether it has changed. */
#include "imodel/geometry/records.h"
#include "imodel/writer_state.h"

#include <math.h>

#define XXH_INLINE_ALL
#define XXH_NO_INLINE_HINTS 1 /* gcc -Og cannot obey them. */
#include <xxhash.h>

static size_t part_of(const pcf_writer *writer, const pcf_property_column *mapped)
{
    size_t part = 0;
    while (part + 1 < writer->map->tables.count && writer->parts[part].table != mapped->table)
        part++;
    return part;
}

static void write_select(pcf_buf *columns, pcf_buf *joins, const pcf_writer *writer, const char *id)
{
    for (size_t i = 0; i < writer->tracked; i++) {
        if (writer->columns[i]->is_virtual) {
            pcf_buf_puts(columns, ", NULL");
            continue;
        }
        pcf_buf_printf(columns, ", t%zu.", part_of(writer, writer->columns[i]));
        pcf_buf_sql_name(columns, writer->columns[i]->column);
    }
    for (size_t i = 0; i < writer->map->tables.count; i++) {
        if (i > 0 && writer->parts[i].tracked == 0)
            continue;
        pcf_buf_puts(joins, " LEFT JOIN ");
        pcf_buf_sql_name(joins, writer->parts[i].table->name);
        pcf_buf_printf(joins, " t%zu ON t%zu.", i, i);
        pcf_buf_sql_name(joins, writer->parts[i].table->id_column);
        pcf_buf_printf(joins, " = %s", id);
    }
}

pcf_status pcf_writer_select(pcf_select_sql *out, const pcf_writer *writer, const char *id, pcf_diags *diags)
{
    pcf_arena *arena = pcf_imodel_arena(writer->imodel);
    pcf_buf columns = {0};
    pcf_buf joins = {0};
    write_select(&columns, &joins, writer, id);
    out->columns = pcf_arena_take(arena, &columns);
    out->joins = pcf_arena_take(arena, &joins);
    return out->columns && out->joins ? PCF_OK : pcf_nomem(diags);
}

static pcf_status prepare_select(pcf_writer *writer, pcf_diags *diags)
{
    pcf_select_sql sql;
    PCF_TRY(pcf_writer_select(&sql, writer, "?1", diags));
    return pcf_db_prepare(&writer->select, writer->imodel, diags, "SELECT t0.\"%w\"%s FROM (SELECT 1)%s",
                          writer->parts[0].table->id_column, sql.columns, sql.joins);
}

static pcf_status keep_row(pcf_writer *writer, pcf_diags *diags)
{
    pcf_arena_reset(&writer->stored_bytes);
    for (size_t i = 0; i < writer->tracked; i++) {
        pcf_value *value = &writer->stored[i];
        *value = pcf_db_column(writer->select, (int)i + 1);
        if (pcf_has_bytes(value) && !(value->bytes = pcf_arena_copy(&writer->stored_bytes, value->bytes, value->size)))
            return pcf_nomem(diags);
    }
    return PCF_OK;
}

pcf_status pcf_writer_read(const pcf_value **out, pcf_writer *writer, int64_t id, pcf_diags *diags)
{
    *out = NULL;
    if (!writer->select)
        PCF_TRY(prepare_select(writer, diags));
    pcf_worker_wait(writer->imodel);
    sqlite3_bind_int64(writer->select, 1, id);
    bool has_row = false;
    pcf_status status = pcf_db_step(&has_row, writer->imodel, writer->select, diags);
    if (has_row)
        status = keep_row(writer, diags);
    if (status == PCF_OK && sqlite3_column_type(writer->select, 0) != SQLITE_NULL)
        *out = writer->stored;
    sqlite3_reset(writer->select);
    return status;
}

/* A column's affinity may turn a whole real into an integer or back, and SQLite knows no booleans or JSON. */
static pcf_type stored_type(const pcf_value *value)
{
    if (value->type == PCF_REAL && fabs(value->real) < 0x1p62 && (double)(int64_t)value->real == value->real)
        return PCF_INT;
    return value->type == PCF_BOOL ? PCF_INT : value->type == PCF_JSON ? PCF_TEXT : value->type;
}

/* Of a number that is stored as `type`. */
static int64_t stored_bits(const pcf_value *value, pcf_type type)
{
    return value->type == PCF_REAL && type == PCF_INT ? (int64_t)value->real : value->integer;
}

static pcf_value as_stored(const pcf_value *value)
{
    pcf_value stored = *value;
    stored.type = stored_type(value);
    if (stored.type == PCF_INT)
        stored.integer = stored_bits(value, PCF_INT);
    return stored;
}

bool pcf_writer_same(const pcf_writer *writer, const pcf_value *stored, const pcf_value *values, size_t first,
                     size_t end)
{
    for (size_t i = first; i < end; i++) {
        const pcf_value pair[] = {as_stored(&stored[i]), as_stored(&values[i])};
        if (writer->columns[i]->is_virtual || pcf_value_same(&pair[0], &pair[1]))
            continue;
        if (strcmp(writer->columns[i]->column, "GeometryStream") != 0 || !pcf_stream_is_same(&pair[0], &pair[1]))
            return false;
    }
    return true;
}

/* Each value becomes a word, and its type a few bits of another. Unlike a chain of hashes, these need not wait for
 * each other. */
uint64_t pcf_writer_digest(const pcf_writer *writer, const pcf_value *values)
{
    enum { TYPE_BITS = 4, AT_ONCE = 64 / TYPE_BITS };
    uint64_t digest = 0;
    for (size_t i = 0; i < writer->tracked;) {
        uint64_t words[AT_ONCE + 1];
        uint64_t types = 0;
        size_t count = 0;
        for (; count < AT_ONCE && i < writer->tracked; i++) {
            const pcf_value *value = &values[i];
            pcf_type type = writer->columns[i]->is_virtual ? PCF_NULL : stored_type(value);
            types = types << TYPE_BITS | type;
            words[count++] = type == PCF_NULL       ? 0
                             : pcf_has_bytes(value) ? XXH3_64bits(value->bytes, value->size)
                                                    : (uint64_t)stored_bits(value, type);
        }
        words[count++] = types;
        digest = XXH3_64bits_withSeed(words, count * sizeof *words, digest);
    }
    return digest ? digest : 1;
}

uint64_t pcf_writer_checksum(const pcf_writer *writer, const pcf_value *values, size_t first)
{
    uint64_t digest = 0;
    for (size_t i = first; i < writer->tracked; i++) {
        const pcf_value *value = &values[i];
        pcf_type type = writer->columns[i]->is_virtual ? PCF_NULL : stored_type(value);
        uint64_t seed = digest + type;
        digest = type == PCF_NULL ? XXH3_64bits_withSeed("", 0, seed)
                 : pcf_has_bytes(value)
                     ? XXH3_64bits_withSeed(value->bytes, value->size, seed)
                     : XXH3_64bits_withSeed(&(int64_t){stored_bits(value, type)}, sizeof(int64_t), seed);
    }
    return digest ? digest : 1;
}
