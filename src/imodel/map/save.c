/* Writing what is new in a layout: its `ec_*` rows, and the tables and columns themselves. */
#include "imodel/map/save.h"

#include <assert.h>

#include "base/text.h"
#include "imodel/map/indexes.h"

void pcf_map_quote(pcf_buf *out, const char *name)
{
    if (strchr(name, ']'))
        pcf_buf_sql_name(out, name);
    else
        pcf_buf_printf(out, "[%s]", name);
}

void pcf_map_run(pcf_meta *meta, pcf_buf *sql)
{
    if (sql->failed)
        pcf_meta_note(meta, pcf_nomem(meta->diags));
    PCF_META_EXEC(meta, "%s", pcf_buf_text(sql));
    pcf_buf_clear(sql);
}

static void add_reference(pcf_buf *sql, const pcf_layout_table *table, const char *on_delete)
{
    pcf_buf_puts(sql, " REFERENCES ");
    pcf_map_quote(sql, table->name);
    pcf_buf_putc(sql, '(');
    pcf_map_quote(sql, table->id_column->name);
    pcf_buf_printf(sql, ") ON DELETE %s", on_delete);
}

static const char *delete_action(const pcf_ec_property *property)
{
    static const char *const actions[][2] = {
        {"Cascade", "CASCADE"}, {"NoAction", "NO ACTION"}, {"SetNull", "SET NULL"}, {"Restrict", "RESTRICT"}};
    const char *asked = pcf_map_setting(&property->attributes, "ECDbMap:ForeignKeyConstraint", "OnDeleteAction");
    for (size_t i = 0; i < PCF_COUNT(actions); i++)
        if (pcf_same_name(asked, actions[i][0]))
            return actions[i][1];
    return property->relationship->strength == PCF_EC_EMBEDDING ? "CASCADE" : "SET NULL";
}

static void add_definition(pcf_buf *sql, const pcf_layout *layout, const pcf_layout_column *column)
{
    static const char *const types[] = {"BLOB", "BOOLEAN", "BLOB", "TIMESTAMP", "REAL", "INTEGER", "TEXT"};
    pcf_map_quote(sql, column->name);
    pcf_buf_printf(sql, " %s%s%s%s", types[column->type], column->primary_key ? " PRIMARY KEY" : "",
                   column->not_null ? " NOT NULL" : "", column->unique ? " UNIQUE" : "");
    if (column->collation)
        pcf_buf_printf(sql, " COLLATE %s", pcf_collations[column->collation]);
    if (column->default_value)
        pcf_buf_printf(sql, " DEFAULT(%s)", column->default_value);
    if (column->kind == PCF_COLUMN_INSTANCE_ID && column->table->parent)
        add_reference(sql, column->table->parent, "CASCADE");

    const pcf_ec_property *key = column->foreign_key;
    const pcf_layout_table *other = key ? pcf_layout_end_table(layout, key->relationship, pcf_ec_value_end(key)) : NULL;
    if (other)
        add_reference(sql, other, delete_action(key));
}

/* The one on bis_Element is part of the profile. */
static void create_timestamp_trigger(pcf_meta *meta, const pcf_layout_column *column)
{
    const char *table = column->table->name;
    const char *name = column->name;
    if (!pcf_same_name(table, "bis_Element"))
        PCF_META_EXEC(meta,
                      "CREATE TRIGGER \"%w_CurrentTimeStamp\" AFTER UPDATE ON \"%w\" WHEN old.\"%w\" = new.\"%w\" AND "
                      "old.\"%w\" != julianday('now') BEGIN UPDATE \"%w\" SET \"%w\" = julianday('now') "
                      "WHERE rowid = new.rowid; END",
                      table, table, name, name, name, table, name);
}

static void define_table(const pcf_layout *layout, pcf_meta *meta, const pcf_layout_table *table)
{
    pcf_buf sql = {0};
    for (size_t i = 0; i < table->columns.count; i++) {
        const pcf_layout_column *column = table->columns.at[i];
        if (column->id || column->is_virtual)
            continue;
        if (sql.size) {
            pcf_buf_puts(&sql, ", ");
        } else {
            pcf_buf_puts(&sql, table->is_new ? "CREATE TABLE " : "ALTER TABLE ");
            pcf_map_quote(&sql, table->name);
            pcf_buf_puts(&sql, table->is_new ? "(" : " ADD COLUMN ");
        }
        add_definition(&sql, layout, column);
        if (!table->is_new)
            pcf_map_run(meta, &sql);
    }
    if (table->is_new) {
        pcf_buf_putc(&sql, ')');
        pcf_map_run(meta, &sql);
    }
    pcf_buf_free(&sql);
}

static void save_table(const pcf_layout *layout, pcf_meta *meta, pcf_layout_table *table)
{
    if (pcf_layout_is_real(table))
        define_table(layout, meta, table);
    if (table->is_new)
        table->id = pcf_meta_put(meta, PCF_META_TABLE, 0,
                                 PCF_VALUES(pcf_id(table->parent ? table->parent->id : 0), pcf_text(table->name),
                                            pcf_int(table->type), pcf_id(table->root_class)));
    for (size_t i = 0; i < table->columns.count; i++) {
        pcf_layout_column *column = table->columns.at[i];
        if (column->id)
            continue;
        column->id = pcf_meta_put(meta, PCF_META_COLUMN, 0,
                                  PCF_VALUES(pcf_int(table->id), pcf_text(column->name), pcf_int(column->type),
                                             pcf_bool(column->is_virtual), pcf_int(table->next_ordinal),
                                             pcf_bool(column->not_null), pcf_bool(column->unique),
                                             pcf_text(column->default_value), pcf_int(column->collation),
                                             column->primary_key ? pcf_int(0) : pcf_null(), pcf_int(column->kind)));
        table->next_ordinal++;
        if (column->timestamp && !column->is_virtual)
            create_timestamp_trigger(meta, column);
    }
}

static void save_class(pcf_meta *meta, const pcf_layout_class *mapped)
{
    if (mapped->is_new && mapped->strategy != PCF_MAP_NONE)
        pcf_meta_put(meta, PCF_META_CLASS_MAP, mapped->id,
                     PCF_VALUES(pcf_int(mapped->strategy), pcf_id(mapped->sharing),
                                mapped->max_shared < 0 ? pcf_null() : pcf_int(mapped->max_shared),
                                pcf_id(mapped->joining)));
    for (size_t i = mapped->stored_mappings; i < mapped->mappings.count; i++) {
        assert(mapped->mappings.at[i].column->id || meta->status != PCF_OK); /* Tables are saved first. */
        pcf_layout_path *path = mapped->mappings.at[i].path;
        if (!path->id)
            path->id = pcf_meta_put(meta, PCF_META_PATH, 0, PCF_VALUES(pcf_int(path->root_id), pcf_text(path->text)));
        pcf_meta_put(meta, PCF_META_PROPERTY_MAP, 0,
                     PCF_VALUES(pcf_int(mapped->id), pcf_int(path->id), pcf_int(mapped->mappings.at[i].column->id)));
    }

    /* An instance without its overflow row would drop out of every query. */
    const pcf_layout_table *overflow = mapped->needs_overflow_rows ? mapped->overflow : NULL;
    if (overflow)
        PCF_META_EXEC(meta,
                      "INSERT OR IGNORE INTO \"%w\" (\"%w\", ECClassId) SELECT \"%w\", ECClassId FROM \"%w\" "
                      "WHERE ECClassId = %lld",
                      overflow->name, overflow->id_column->name, mapped->primary->id_column->name,
                      mapped->primary->name, mapped->id);
}

pcf_status pcf_layout_save(pcf_layout *layout)
{
    pcf_meta meta = {.imodel = layout->imodel, .diags = layout->diags};
    int64_t last_old_mapping = 0;
    meta.status = pcf_db_int(&last_old_mapping, layout->imodel, layout->diags, "SELECT max(Id) FROM ec_PropertyMap");
    for (size_t i = 0; i < layout->tables.count; i++)
        save_table(layout, &meta, layout->tables.at[i]);
    for (size_t i = 0; i < layout->classes.count; i++)
        save_class(&meta, layout->classes.at[i]);
    PCF_META_EXEC(
        &meta,
        "INSERT INTO ec_cache_ClassHasTables (ClassId, TableId) SELECT m.ClassId, TableId"
        " FROM ec_PropertyMap m CROSS JOIN ec_Column c ON c.Id = ColumnId CROSS JOIN ec_ClassMap USING (ClassId)"
        " WHERE m.Id > %lld AND ColumnKind = %d AND MapStrategy NOT IN (%d, %d)",
        last_old_mapping, PCF_COLUMN_INSTANCE_ID, PCF_MAP_KEY_IN_TARGET, PCF_MAP_KEY_IN_SOURCE);
    pcf_map_save_indexes(layout, &meta);
    return pcf_meta_finish(&meta);
}
