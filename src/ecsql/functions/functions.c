/* The SQL functions on class names, ids and GUIDs. Like the engine's, they do not fail on what they cannot convert. */
#include "ecsql/functions/functions.h"

#include <stdlib.h>

#include "base/bytes.h"
#include "base/number.h"
#include "imodel/db.h"

void ecsql_result_text(sqlite3_context *call, pcf_buf *buf)
{
    char *text = pcf_buf_take(buf);
    if (text)
        sqlite3_result_text(call, text, -1, free);
    else
        sqlite3_result_error_nomem(call);
}

/* The empty string for anything but text. */
static const char *text_of(sqlite3_value *value)
{
    const char *text = sqlite3_value_type(value) == SQLITE_TEXT ? (const char *)sqlite3_value_text(value) : NULL;
    return text ? text : "";
}

/* A class by id or by name; NULL if there is none. */
static const pcf_ec_class *class_of(sqlite3_context *call, sqlite3_value *value)
{
    const pcf_imodel *imodel = sqlite3_user_data(call);
    if (sqlite3_value_type(value) == SQLITE_INTEGER)
        return pcf_imodel_class(imodel, sqlite3_value_int64(value));
    return pcf_imodel_class_named(imodel, text_of(value));
}

/* The letters s, a and c stand for the schema's name, its alias and the class's name. NULL for an unknown form. */
static const char *name_form(sqlite3_value *value)
{
    static const char *const forms[] = {"s:c", "a:c", "s", "a", "c", "s.c", "a.c"};
    int type = sqlite3_value_type(value);
    for (size_t i = 0; i < PCF_COUNT(forms); i++)
        if (type == SQLITE_NULL || (type == SQLITE_INTEGER && sqlite3_value_int64(value) == (int64_t)i) ||
            pcf_same_name(text_of(value), forms[i]))
            return forms[i];
    return NULL;
}

static void class_name(sqlite3_context *call, int count, sqlite3_value **args)
{
    const pcf_ec_class *cls = pcf_imodel_class(sqlite3_user_data(call), sqlite3_value_int64(args[0]));
    const char *form = count == 2 ? name_form(args[1]) : "s:c";
    if (!cls || !form)
        return;
    pcf_buf name = {0};
    for (; *form; form++) {
        if (*form == 's' || *form == 'a')
            pcf_buf_puts(&name, *form == 's' ? cls->item.schema->name : cls->item.schema->alias);
        else if (*form == 'c')
            pcf_buf_puts(&name, cls->item.name);
        else
            pcf_buf_putc(&name, *form);
    }
    ecsql_result_text(call, &name);
}

static void class_id(sqlite3_context *call, int count, sqlite3_value **args)
{
    const pcf_ec_set *set = pcf_imodel_schemas(sqlite3_user_data(call));
    const pcf_ec_class *cls = NULL;
    if (count == 1) {
        cls = pcf_ec_find_class(set, text_of(args[0]));
    } else {
        const pcf_ec_schema *schema = pcf_ec_find_schema(set, text_of(args[0]));
        cls = schema ? pcf_ec_find_item(schema, PCF_EC_ITEM_CLASS, text_of(args[1])) : NULL;
    }
    if (cls)
        sqlite3_result_int64(call, cls->item.id);
}

static void instance_of(sqlite3_context *call, int count, sqlite3_value **args)
{
    const pcf_ec_class *cls = count > 0 ? class_of(call, args[0]) : NULL;
    bool found = false;
    for (int i = 1; i < count; i++)
        found |= pcf_ec_is(cls, class_of(call, args[i]));
    if (count < 2)
        sqlite3_result_error(call, "ec_instanceof() needs a class and one or more base classes", -1);
    else if (cls)
        sqlite3_result_int(call, found);
}

static void id_to_hex(sqlite3_context *call, int count, sqlite3_value **args)
{
    (void)count;
    if (sqlite3_value_type(args[0]) != SQLITE_INTEGER)
        return;
    pcf_buf text = {0};
    pcf_buf_printf(&text, "%#llx", (unsigned long long)sqlite3_value_int64(args[0]));
    ecsql_result_text(call, &text);
}

static void hex_to_id(sqlite3_context *call, int count, sqlite3_value **args)
{
    (void)count;
    int64_t id = 0;
    const char *text = text_of(args[0]);
    if (sqlite3_value_type(args[0]) == SQLITE_TEXT)
        sqlite3_result_int64(call, pcf_parse_id(&id, text, strlen(text)) ? id : 0);
}

/* An item of an IdSet, which must not be dropped in silence if it is no id. */
static void required_id(sqlite3_context *call, int count, sqlite3_value **args)
{
    (void)count;
    int64_t id = sqlite3_value_int64(args[0]);
    const char *text = text_of(args[0]);
    if (sqlite3_value_type(args[0]) == SQLITE_INTEGER || pcf_parse_id(&id, text, strlen(text)))
        sqlite3_result_int64(call, id);
    else
        sqlite3_result_error(call, "an IdSet must be a JSON array of ids, such as [1, \"0x20\"]", -1);
}

static void guid_to_text(sqlite3_context *call, int count, sqlite3_value **args)
{
    (void)count;
    const unsigned char *guid = sqlite3_value_type(args[0]) == SQLITE_BLOB ? sqlite3_value_blob(args[0]) : NULL;
    if (!guid || sqlite3_value_bytes(args[0]) != PCF_GUID_SIZE)
        return;
    pcf_buf text = {0};
    pcf_guid_print(&text, guid);
    ecsql_result_text(call, &text);
}

static void text_to_guid(sqlite3_context *call, int count, sqlite3_value **args)
{
    (void)count;
    unsigned char guid[PCF_GUID_SIZE];
    const char *text = text_of(args[0]);
    if (pcf_guid_parse(guid, text, strlen(text)))
        sqlite3_result_blob(call, guid, sizeof guid, SQLITE_TRANSIENT);
}

static const struct {
    const char *name;
    int arguments;
    void (*function)(sqlite3_context *call, int count, sqlite3_value **args);
} FUNCTIONS[] = {
    {"ec_classname", 1, class_name},
    {"ec_classname", 2, class_name},
    {"ec_classid", 1, class_id},
    {"ec_classid", 2, class_id},
    {"ec_instanceof", -1, instance_of},
    {"ec_id", 1, required_id},
    {"IdToHex", 1, id_to_hex},
    {"HexToId", 1, hex_to_id},
    {"GuidToStr", 1, guid_to_text},
    {"StrToGuid", 1, text_to_guid},
    {"XmlCAToJson", 2, ecsql_attribute_to_json},
};

static void add_functions(ecsql_context *c)
{
    sqlite3 *db = pcf_imodel_db(c->imodel);
    int result = ecsql_add_spatial_functions(db);
    for (size_t i = 0; i < PCF_COUNT(FUNCTIONS) && result == SQLITE_OK; i++)
        result = sqlite3_create_function(db, FUNCTIONS[i].name, FUNCTIONS[i].arguments, ECSQL_FUNCTION_FLAGS, c->imodel,
                                         FUNCTIONS[i].function, NULL, NULL);
    if (result != SQLITE_OK)
        ecsql_check(c, pcf_db_failed(c->imodel, c->diags));
}

/* This runs under pcf_db_each(), so it must return rather than stop the translation. */
static pcf_status keep_name(void *arg, sqlite3_stmt *row)
{
    ecsql_context *c = arg;
    const char *text = pcf_db_column_text(row, 0);
    const char *name = text ? pcf_arena_strdup(c->arena, text) : NULL;
    return name && PCF_PUSH(c->arena, c->functions, name) ? PCF_OK : pcf_nomem(c->diags);
}

void ecsql_load_functions(ecsql_context *c)
{
    int64_t present = 0;
    ecsql_check(c,
                pcf_db_int(&present, c->imodel, c->diags, "SELECT 1 FROM pragma_function_list WHERE name = 'ec_id'"));
    if (!present)
        add_functions(c);
    /* SQLite marks the functions that reach outside the database, such as load_extension(), as direct-only. */
    ecsql_check(
        c, pcf_db_each(c->imodel, keep_name, c, c->diags,
                       "SELECT DISTINCT name FROM pragma_function_list WHERE flags & %d = 0 AND name NOT IN "
                       "('sqlite_log', 'match', 'rtreenode', 'rtreedepth', 'rtreecheck') AND name NOT LIKE 'fts%%'",
                       SQLITE_DIRECTONLY));
}
