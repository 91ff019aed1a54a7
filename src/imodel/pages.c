/* Finding a table's tree, and a writer's columns in its records. */
#include "imodel/pages.h"

#include <stdlib.h>

#include "imodel/journal/journal.h"
#include "imodel/state.h"
#include "imodel/writer_state.h"

/* A writer's share of one table. */
typedef struct part_reader {
    pcf_row_finder finder;
    pcf_wanted_columns wanted;
} part_reader;

struct pcf_page_reader {
    pcf_arena arena;
    PCF_LIST(part_reader) parts;
    pcf_value *values;
};

pcf_status pcf_pages_open(pcf_btree *out, pcf_imodel *imodel, const char *table, pcf_diags *diags)
{
    int64_t root = 0;
    if (!imodel->is_new && pcf_db_changes(imodel) == 0 && pcf_connection_is_in_file(&imodel->connection))
        PCF_TRY(PCF_DB_LOOKUP(&root, 1, imodel, diags,
                              "SELECT rootpage FROM sqlite_master WHERE type = 'table' AND name = ?1 COLLATE NOCASE "
                              "AND NOT EXISTS (SELECT 1 FROM pragma_table_xinfo(?1, 'main') WHERE hidden)",
                              pcf_text(table)));
    if (!root || !pcf_btree_open(out, pcf_connection_file(&imodel->connection), root))
        *out = (pcf_btree){0};
    return PCF_OK;
}

/* False if the records do not show a column's value: the rowid's, or the default of one that was added later. */
static bool want_columns(pcf_wanted_columns *out, pcf_value *values, const pcf_writer *writer,
                         const pcf_writer_part *part, const pcf_row_table *table)
{
    if (!table->has_rowid_key || pcf_row_table_column(table, part->table->id_column) != table->key_columns.at[0])
        return false;
    for (size_t i = 0; i < part->tracked; i++) {
        const size_t index = part->indexes.at[i];
        const int column = pcf_row_table_column(table, writer->columns[index]->column);
        if (column == PCF_NO_COLUMN || column == table->key_columns.at[0] || table->natures.at[column].has_default ||
            out->at[column])
            return false;
        out->at[column] = &values[index];
        if ((size_t)column >= out->count)
            out->count = (size_t)column + 1;
    }
    return true;
}

static pcf_status add_part(bool *is_usable, pcf_page_reader *reader, const pcf_writer *writer,
                           const pcf_writer_part *part, pcf_diags *diags)
{
    const pcf_row_table *table = pcf_journal_table(writer->imodel, part->table->name);
    part_reader added = {0};
    if (table)
        PCF_TRY(pcf_pages_open(&added.finder.tree, writer->imodel, table->name, diags));
    *is_usable = false;
    if (!table || !added.finder.tree.file)
        return PCF_OK;
    added.wanted.at = PCF_NEW_ARRAY(&reader->arena, pcf_value *, table->columns.count);
    if (!added.wanted.at)
        return pcf_nomem(diags);
    *is_usable = want_columns(&added.wanted, reader->values, writer, part, table);
    return PCF_PUSH(&reader->arena, reader->parts, added) ? PCF_OK : pcf_nomem(diags);
}

pcf_status pcf_page_reader_new(pcf_page_reader **out, const pcf_writer *writer, pcf_diags *diags)
{
    *out = NULL;
    pcf_page_reader *reader = calloc(1, sizeof *reader);
    if (!reader)
        return pcf_nomem(diags);
    reader->values = PCF_NEW_ARRAY(&reader->arena, pcf_value, writer->tracked);
    pcf_status status = reader->values ? PCF_OK : pcf_nomem(diags);
    bool is_usable = true;
    for (size_t i = 0; status == PCF_OK && is_usable && i < writer->map->tables.count; i++)
        if (i == 0 || writer->parts[i].tracked > 0)
            status = add_part(&is_usable, reader, writer, &writer->parts[i], diags);
    if (status == PCF_OK && is_usable)
        *out = reader;
    else
        pcf_page_reader_free(reader);
    return status;
}

const pcf_value *pcf_page_reader_read(pcf_page_reader *reader, int64_t id)
{
    for (size_t i = 0; i < reader->parts.count; i++)
        if (!pcf_row_find(&reader->parts.at[i].finder, id, reader->parts.at[i].wanted))
            return NULL;
    return reader->values;
}

void pcf_page_reader_free(pcf_page_reader *reader)
{
    if (!reader)
        return;
    for (size_t i = 0; i < reader->parts.count; i++)
        pcf_row_finder_free(&reader->parts.at[i].finder);
    pcf_arena_free(&reader->arena);
    free(reader);
}
