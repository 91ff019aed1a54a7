/* Opening an iModel to look at it, reading what it stores, and owning what is found. */
#include "inspect/inspection.h"

#include <stdlib.h>

#include "base/host/c_locale.h"
#include "base/text.h"

/* Where the parts of PCF_SQL_PLACEMENT start. */
enum { ORIGIN = 0, ANGLES = 3, LOW = 6, HIGH = 9 };

/* Far beyond any real coordinate, and small enough that areas stay finite. */
static const double LARGEST = 1e100;

typedef struct owned_result {
    pcf_arena arena;
    max_align_t value[];
} owned_result;

static void sql_class_name(sqlite3_context *context, int count, sqlite3_value **args)
{
    (void)count;
    int64_t id = sqlite3_value_int64(args[0]);
    const pcf_ec_class *cls = pcf_imodel_class(sqlite3_user_data(context), id);
    char *name = cls ? sqlite3_mprintf("%s:%s", PCF_EC_NAME(cls)) : sqlite3_mprintf("class 0x%llx", id);
    if (name)
        sqlite3_result_text(context, name, -1, sqlite3_free);
    else
        sqlite3_result_error_nomem(context);
}

static void sql_class_id(sqlite3_context *context, int count, sqlite3_value **args)
{
    (void)count;
    const char *name = (const char *)sqlite3_value_text(args[0]);
    const pcf_ec_class *cls = name ? pcf_imodel_class_named(sqlite3_user_data(context), name) : NULL;
    if (cls)
        sqlite3_result_int64(context, cls->item.id);
}

pcf_status pcf_inspection_add_functions(pcf_inspection *in)
{
    sqlite3 *db = pcf_imodel_db(in->imodel);
    const int flags = SQLITE_UTF8 | SQLITE_DETERMINISTIC;
    if (sqlite3_create_function(db, "class_name", 1, flags, in->imodel, sql_class_name, NULL, NULL) != SQLITE_OK ||
        sqlite3_create_function(db, "class_id", 1, flags, in->imodel, sql_class_id, NULL, NULL) != SQLITE_OK)
        return pcf_db_failed(in->imodel, in->diags);
    return PCF_OK;
}

void *pcf_inspect(pcf_status *status, size_t size, const char *path, pcf_inspector inspect, const void *arg,
                  pcf_diags *diags)
{
    PCF_IN_C_LOCALE();
    owned_result *result = calloc(1, sizeof *result + size);
    if (!result) {
        *status = pcf_nomem(diags);
        return NULL;
    }
    pcf_inspection in = {.arena = &result->arena, .diags = diags};
    *status = pcf_imodel_open(&in.imodel, path, &(pcf_open_options){.mode = PCF_OPEN_READ}, diags);
    if (*status == PCF_OK)
        *status = pcf_inspection_add_functions(&in);
    if (*status == PCF_OK)
        *status = inspect(result->value, &in, arg);
    if (*status == PCF_OK)
        *status = pcf_db_check_steady(in.imodel, diags);
    if (*status == PCF_OK && in.out_of_memory)
        *status = pcf_nomem(diags);
    pcf_imodel_close(in.imodel);
    if (*status == PCF_OK)
        return result->value;
    pcf_arena_free(&result->arena);
    free(result);
    return NULL;
}

void pcf_inspection_free(void *result)
{
    if (!result)
        return;
    owned_result *owner = (owned_result *)((char *)result - offsetof(owned_result, value));
    pcf_arena_free(&owner->arena);
    free(owner);
}

const char *pcf_inspection_copy(pcf_inspection *in, const char *text)
{
    if (!text)
        return NULL;
    size_t size = strlen(text);
    char *copy = pcf_arena_copy(in->arena, text, size);
    if (!copy) {
        in->out_of_memory = true;
        return "";
    }
    for (size_t at = pcf_utf8_valid_prefix(copy, size); at < size; at += pcf_utf8_valid_prefix(copy + at, size - at))
        copy[at] = '?';
    return copy;
}

pcf_status pcf_inspection_totals(pcf_totals *out, pcf_inspection *in)
{
    PCF_TRY(pcf_db_int(&out->elements, in->imodel, in->diags, "SELECT count(*) FROM bis_Element"));
    PCF_TRY(pcf_db_int(&out->models, in->imodel, in->diags, "SELECT count(*) FROM bis_Model"));
    PCF_TRY(pcf_db_int(&out->aspects, in->imodel, in->diags, "SELECT count(*) FROM" PCF_SQL_ASPECTS));
    return pcf_db_int(&out->links, in->imodel, in->diags, "SELECT count(*) FROM" PCF_SQL_LINKS);
}

pcf_status pcf_stored_column(const pcf_property_column **out, pcf_inspection *in, const pcf_ec_class *cls,
                             const char *property, const char *member)
{
    *out = NULL;
    if (!cls || !property)
        return PCF_OK;
    const pcf_class_map *map = NULL;
    PCF_TRY(pcf_class_map_get(&map, in->imodel, cls, in->diags));
    const char *path = member ? pcf_arena_printf(in->arena, "%s.%s", property, member) : property;
    if (!path)
        return pcf_nomem(in->diags);
    const pcf_property_column *column = pcf_class_map_column(map, path);
    if (column && !column->is_virtual && column->table->type != PCF_TABLE_VIRTUAL)
        *out = column;
    return PCF_OK;
}

pcf_xyz pcf_column_xyz(sqlite3_stmt *row, int first)
{
    return pcf_xyz_of(sqlite3_column_double(row, first), sqlite3_column_double(row, first + 1),
                      sqlite3_column_double(row, first + 2));
}

bool pcf_placed_read(pcf_placed *out, sqlite3_stmt *row)
{
    for (int i = 0; i < PCF_PLACEMENT_COLUMNS; i++)
        if (sqlite3_column_type(row, i) == SQLITE_NULL || fabs(sqlite3_column_double(row, i)) > LARGEST)
            return false;
    out->frame = pcf_frame_of(pcf_column_xyz(row, ORIGIN), pcf_column_xyz(row, ANGLES));
    out->local = (pcf_range){pcf_column_xyz(row, LOW), pcf_column_xyz(row, HIGH)};
    out->world = pcf_frame_range(&out->frame, &out->local);
    return true;
}
