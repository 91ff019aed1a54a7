/* The JSON and JSON Lines formats.
 *
 * Only a pass over a JSON file can tell which tables it has. That pass notes where each one starts, and reads the first
 * few as it goes, so that the usual file is parsed once and none is parsed more than twice. */
#include "source/formats/json/json.h"

#include <stdlib.h>

#include "source/encoding.h"
#include "source/formats/api/envelope.h"
#include "source/formats/json/arrays.h"
#include "source/formats/json/crs.h"
#include "source/formats/json/rows.h"
#include "source/formats/json/walk.h"
#include "source/names.h"
#include "source/registry.h"
#include "source/sink.h"

enum { READ_AHEAD = 16, MAX_NESTED_TABLES = 4096, MAX_OTHER_MEMBERS = 4096 };

/* A table, or a member of the outermost object that someone might take for one. */
typedef struct json_part {
    const char *name; /**< The member's name; or a pointer, if it is nested. */
    const char *pointer;
    uint64_t offset;
    bool is_table, is_grid;
    pcf_table *ahead;        /**< Its rows, if they have been read and not yet asked for. */
    struct json_part *alike; /**< An earlier part whose name differs at most in case. */
} json_part;

typedef struct json_file {
    const pcf_source_address *connection;
    pcf_text_file input;
    pcf_json_lexer lexer;
    pcf_arena arena;
    PCF_LIST(json_part *) tables, column_lists;
    pcf_namemap by_name, by_pointer;
    size_t nested;
    pcf_names keyed;         /**< The pointers of the outermost objects that look keyed by id. */
    size_t members, objects; /**< Of the outermost object, and how many of those are objects. */
    bool is_object;
    bool has_entity; /**< One of those members is named like an entity of the loader. */
} json_file;

static void json_close(void *reader)
{
    json_file *file = reader;
    for (size_t i = 0; i < file->tables.count; i++)
        if (file->tables.at[i]->ahead)
            pcf_table_free(file->tables.at[i]->ahead);
    pcf_namemap_free(&file->by_name);
    pcf_namemap_free(&file->by_pointer);
    pcf_arena_free(&file->arena);
    pcf_json_lexer_free(&file->lexer);
    pcf_text_file_close(&file->input);
    free(file);
}

static pcf_status open_text(void **reader, const pcf_source_address *connection, pcf_diags *diags)
{
    *reader = NULL;
    json_file *file = calloc(1, sizeof *file);
    if (!file)
        return pcf_nomem(diags);
    file->connection = connection;
    file->lexer.input = &file->input;
    pcf_status status = pcf_text_file_open(&file->input, connection->path, connection->shown, diags);
    if (status == PCF_OK)
        status = pcf_text_file_decode(&file->input, connection->settings->encoding, false, diags);
    if (status == PCF_OK)
        *reader = file;
    else
        json_close(file);
    return status;
}

static pcf_json_lexer *lexer_at(json_file *file, uint64_t offset, pcf_diags *diags)
{
    file->lexer.diags = diags;
    file->lexer.line_ends = 0;
    pcf_json_seek(&file->lexer, offset);
    return &file->lexer;
}

/* A fault in a table matters only if the table is used, so it is left to be found again then. */
static bool read_ahead(json_file *file, json_part *part, pcf_json_lexer *lexer)
{
    const pcf_source_address *connection = file->connection;
    pcf_diags *diags = lexer->diags;
    pcf_diags *faults = pcf_diags_new();
    pcf_table *table = PCF_NEW(&file->arena, pcf_table);
    if (!faults || !table) {
        pcf_diags_free(faults);
        return false;
    }
    pcf_sink sink = {.settings = connection->settings, .host = connection->host, .table.file = connection->shown};
    int64_t rows = 0;
    lexer->diags = faults;
    pcf_json_read_rows(&rows, lexer, &sink);
    lexer->diags = diags;
    bool bad_data = lexer->status == PCF_ERR_SOURCE;
    if (bad_data) {
        pcf_json_seek(lexer, part->offset);
    } else {
        pcf_diags_merge(diags, faults);
        *table = sink.table;
        sink.table = (pcf_table){0};
        part->ahead = table;
    }
    pcf_sink_free(&sink);
    pcf_diags_free(faults);
    return !bad_data;
}

/* Deep in a file, an array of arrays is likelier coordinates than rows, unless its name says otherwise. */
static bool is_table(const pcf_json_spot *spot)
{
    return spot->is_table || (spot->is_grid && (spot->name || pcf_envelope_is_generic(spot->pointer)));
}

static json_part *add_part(json_file *file, const pcf_json_spot *spot)
{
    json_part *part = PCF_NEW(&file->arena, json_part);
    if (!part)
        return NULL;
    part->pointer = pcf_arena_strdup(&file->arena, spot->pointer);
    part->name = spot->name && spot->name[0] ? pcf_arena_strdup(&file->arena, spot->name) : part->pointer;
    part->offset = spot->offset;
    part->is_grid = spot->is_grid;
    part->is_table = is_table(spot);
    const char *folded = part->name ? pcf_name_folded(&file->arena, part->name) : NULL;
    if (!part->pointer || !folded)
        return NULL;
    part->alike = pcf_namemap_get(&file->by_name, folded);
    bool added = pcf_namemap_put(&file->by_name, folded, part) &&
                 pcf_namemap_put(&file->by_pointer, part->pointer, part) &&
                 (!pcf_json_names_columns(part->pointer, NULL) || PCF_PUSH(&file->arena, file->column_lists, part)) &&
                 (!part->is_table || PCF_PUSH(&file->arena, file->tables, part));
    return added ? part : NULL;
}

static bool is_entity(const pcf_source_settings *settings, const char *name)
{
    for (size_t i = 0; i < settings->entities.count; i++) {
        const pcf_entity_settings *entity = &settings->entities.at[i];
        if (!entity->each && !entity->query && pcf_names_match(entity->from ? entity->from : entity->name, name))
            return true;
    }
    return false;
}

/* Returns whether the member is worth remembering; an object that is keyed by id may have millions. */
static bool count_member(json_file *file, const pcf_json_spot *spot, pcf_json_lexer *lexer)
{
    bool is_named = is_entity(file->connection->settings, spot->name);
    file->objects += pcf_json_peek(lexer) == '{';
    file->has_entity |= is_named;
    return file->members++ < MAX_OTHER_MEMBERS || is_named || is_table(spot);
}

bool pcf_json_is_keyed(const void *reader)
{
    const json_file *file = reader;
    return file->members > 0 && file->objects == file->members;
}

const char *pcf_json_keyed_table(const void *reader, size_t index)
{
    const json_file *file = reader;
    return index < file->keyed.count ? file->keyed.at[index] : NULL;
}

/* It takes the place of those within it, which came just before. */
static void note_keyed(json_file *file, const char *pointer, pcf_json_lexer *lexer)
{
    size_t size = strlen(pointer);
    pcf_names *keyed = &file->keyed;
    while (keyed->count > 0 && strncmp(keyed->at[keyed->count - 1], pointer, size) == 0 &&
           keyed->at[keyed->count - 1][size] == '/')
        keyed->count--;
    if (keyed->count >= MAX_NESTED_TABLES)
        return;
    const char *kept = pcf_arena_strdup(&file->arena, pointer);
    if (!kept || !PCF_PUSH(&file->arena, *keyed, kept))
        pcf_json_stop(lexer, pcf_nomem(lexer->diags));
}

static bool notice_part(void *arg, const pcf_json_spot *spot, pcf_json_lexer *lexer)
{
    json_file *file = arg;
    if (spot->is_keyed) {
        note_keyed(file, spot->pointer, lexer);
        return false;
    }
    if (!spot->name && !spot->is_table && !spot->is_grid && !pcf_json_names_columns(spot->pointer, NULL))
        return false;
    if (spot->name ? !count_member(file, spot, lexer) : file->nested++ >= MAX_NESTED_TABLES)
        return false;
    json_part *part = add_part(file, spot);
    if (!part) {
        pcf_json_stop(lexer, pcf_nomem(lexer->diags));
        return false;
    }
    return spot->is_table && file->tables.count <= READ_AHEAD && read_ahead(file, part, lexer);
}

static pcf_status json_open(void **reader, const pcf_source_address *connection, pcf_diags *diags)
{
    PCF_TRY(open_text(reader, connection, diags));
    json_file *file = *reader;
    pcf_json_lexer *lexer = lexer_at(file, 0, diags);
    file->is_object = pcf_json_peek(lexer) == '{';
    pcf_json_survey(lexer, notice_part, file);
    pcf_json_end(lexer);
    /* What is neither an object nor a table is offered as one, to be told why it is not when it is read. */
    if (!file->is_object && file->tables.count == 0 &&
        !add_part(file, &(pcf_json_spot){.pointer = "", .is_table = true}))
        pcf_json_stop(lexer, pcf_nomem(diags));
    pcf_status status = lexer->status;
    if (status != PCF_OK) {
        json_close(file);
        *reader = NULL;
    }
    return status;
}

static const char *json_table(void *reader, size_t index)
{
    const json_file *file = reader;
    return index < file->tables.count ? file->tables.at[index]->name : NULL;
}

/* The part with exactly that pointer or name, else one with a name like it, else NULL. */
static pcf_status find_part(json_part **out, json_file *file, const char *from, pcf_diags *diags)
{
    json_part *alike = pcf_namemap_get(&file->by_pointer, from);
    if (!alike)
        alike = pcf_name_find(&file->by_name, from);
    *out = NULL;
    for (json_part *part = alike; part; part = part->alike) {
        if (strcmp(part->name, from) != 0 && strcmp(part->pointer, from) != 0)
            continue;
        if (*out) {
            pcf_place place = pcf_text_file_place(&file->input, (*out)->offset, diags);
            pcf_error(diags, PCF_DIAG_REPEATED_TABLE, &place, "the file has '%s' twice", from);
            pcf_hint(diags, "merge the two arrays, or rename one of them");
            return PCF_ERR_SOURCE;
        }
        *out = part;
    }
    if (!*out && from[0] != '/')
        *out = alike;
    return PCF_OK;
}

static void read_rows(void *sink, pcf_json_lexer *lexer)
{
    int64_t rows = 0;
    pcf_json_read_rows(&rows, lexer, sink);
}

static uint64_t column_list_of(const json_file *file, const json_part *table)
{
    for (size_t i = 0; i < file->column_lists.count; i++)
        if (!file->column_lists.at[i]->is_grid &&
            pcf_json_names_columns(file->column_lists.at[i]->pointer, table->pointer))
            return file->column_lists.at[i]->offset;
    return 0;
}

/* The first of its tables that is of that sort, and how many are. */
static size_t count_tables(const json_part **first, const json_file *file, bool is_grid)
{
    size_t count = 0;
    for (size_t i = 0; i < file->tables.count; i++)
        if (file->tables.at[i]->is_grid == is_grid && count++ == 0)
            *first = file->tables.at[i];
    return count;
}

const char *pcf_json_main_table(const void *reader)
{
    const json_part *table = NULL;
    if (count_tables(&table, reader, true) == 1 && column_list_of(reader, table))
        return table->name;
    if (count_tables(&table, reader, false) == 1)
        return table->name;
    table = pcf_namemap_get(&((const json_file *)reader)->by_pointer, "/features");
    return table && table->is_table ? table->name : NULL;
}

static pcf_status read_part(bool *found, json_file *file, json_part *part, const char *from, pcf_sink *sink,
                            pcf_diags *diags)
{
    pcf_json_lexer *lexer = lexer_at(file, part ? part->offset : 0, diags);
    /* The whole file is the entity, unless it is a file of entities that lacks this one. */
    if (!part && sink->keyed && file->is_object && !file->has_entity && pcf_names_match(from, sink->entity))
        from = "";
    if (!part) {
        *found = (from[0] == '/' || !from[0]) && pcf_json_walk_to(lexer, from, read_rows, sink);
        return lexer->status;
    }
    *found = true;
    /* Rows that were read ahead have not been through the entity's `fillDown`. */
    if (part->ahead && sink->rules->fill_down.count == 0) {
        part->ahead->file = sink->table.file;
        pcf_table_free(&sink->table);
        sink->table = *part->ahead;
        part->ahead = NULL;
        return PCF_OK;
    }
    /* An object is taken for a row only when a pointer asks for it: it may as well be a map, or an error report. */
    int c = pcf_json_peek(lexer);
    if (c == 'n')
        *found = false;
    else if (part->is_grid)
        pcf_json_read_arrays(&(int64_t){0}, lexer, column_list_of(file, part), sink);
    else if (c == '{' && from[0] != '/' && !sink->keyed)
        pcf_json_wrong_shape(lexer, sink, 0, "an array of objects");
    else
        read_rows(sink, lexer);
    return lexer->status;
}

static bool is_true(json_file *file, const char *pointer, pcf_diags *diags)
{
    const json_part *member = pcf_namemap_get(&file->by_pointer, pointer);
    return member && file->lexer.status == PCF_OK && pcf_json_peek(lexer_at(file, member->offset, diags)) == 't';
}

/* The members of the outermost object are known. For those beside features that lie deeper, it takes a pass. */
static pcf_status read_crs(json_file *file, const char *table, pcf_sink *sink, pcf_diags *diags)
{
    pcf_buf pointer = {0};
    for (size_t i = 0; i < PCF_JSON_CRS_MEMBERS && pcf_json_crs_pointer(&pointer, table, i); i++) {
        const json_part *member = pcf_namemap_get(&file->by_pointer, pcf_buf_text(&pointer));
        if (file->lexer.status == PCF_OK && member)
            pcf_json_read_crs(sink, lexer_at(file, member->offset, diags));
        else if (file->lexer.status == PCF_OK && strrchr(table, '/') != table)
            pcf_json_walk_to(lexer_at(file, 0, diags), pcf_buf_text(&pointer), pcf_json_read_crs, sink);
    }
    sink->table.has_measures_alone = is_true(file, "/hasM", diags) && !is_true(file, "/hasZ", diags);
    pcf_status status = pointer.failed ? pcf_nomem(diags) : file->lexer.status;
    pcf_buf_free(&pointer);
    return status;
}

static pcf_status json_read(bool *found, void *reader, const char *from, pcf_sink *sink, pcf_diags *diags)
{
    json_part *part = NULL;
    PCF_TRY(find_part(&part, reader, from, diags));
    PCF_TRY(read_part(found, reader, part, from, sink, diags));
    return read_crs(reader, part ? part->pointer : from, sink, diags);
}

static pcf_status lines_read(bool *found, void *reader, const char *from, pcf_sink *sink, pcf_diags *diags)
{
    *found = !from[0];
    if (!*found)
        return PCF_OK;
    pcf_json_lexer *lexer = lexer_at(reader, 0, diags);
    if (pcf_json_peek(lexer) == '[')
        read_rows(sink, lexer);
    else
        pcf_json_read_lines(lexer, sink);
    pcf_json_end(lexer);
    return lexer->status;
}

const pcf_format pcf_format_json = {.name = "json",
                                    .extensions = {".json"},
                                    .open = json_open,
                                    .table = json_table,
                                    .read = json_read,
                                    .close = json_close};

const pcf_format pcf_format_jsonl = {.name = "jsonl",
                                     .extensions = {".jsonl", ".ndjson"},
                                     .open = open_text,
                                     .table = pcf_nameless_table,
                                     .read = lines_read,
                                     .close = json_close};
