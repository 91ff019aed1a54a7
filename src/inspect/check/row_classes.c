/* Rows of one class mostly have consecutive ids, so they are kept as runs, in rising order. */
#include "inspect/check/row_classes.h"

typedef struct run {
    int64_t first, last, class_id;
} run;

struct pcf_row_classes {
    pcf_inspection *in;
    const char *table;
    PCF_LIST(run) runs;
    const pcf_row_classes *next;
};

static pcf_status add_row(void *arg, sqlite3_stmt *row)
{
    pcf_row_classes *classes = arg;
    const int64_t id = sqlite3_column_int64(row, 0), class_id = sqlite3_column_int64(row, 1);
    run *last = classes->runs.count ? &classes->runs.at[classes->runs.count - 1] : NULL;
    if (last && last->class_id == class_id && last->last < id && last->last == id - 1) {
        last->last = id;
        return PCF_OK;
    }
    const run next = {id, id, class_id};
    return PCF_PUSH(classes->in->arena, classes->runs, next) ? PCF_OK : pcf_nomem(classes->in->diags);
}

pcf_status pcf_row_classes_get(const pcf_row_classes **out, pcf_checker *checker, const char *table,
                               const char *class_column, int64_t only_class)
{
    for (*out = checker->row_classes; *out; *out = (*out)->next)
        if (strcmp((*out)->table, table) == 0)
            return PCF_OK;
    pcf_inspection *in = checker->in;
    pcf_row_classes *classes = PCF_NEW(in->arena, pcf_row_classes);
    const char *name = classes ? pcf_arena_strdup(in->arena, table) : NULL;
    if (!name)
        return pcf_nomem(in->diags);
    *classes = (pcf_row_classes){.in = in, .table = name, .next = checker->row_classes};
    PCF_TRY(class_column ? pcf_db_each(in->imodel, add_row, classes, in->diags,
                                       "SELECT rowid, \"%w\" FROM \"%w\" ORDER BY 1", class_column, table)
                         : pcf_db_each(in->imodel, add_row, classes, in->diags,
                                       "SELECT rowid, %lld FROM \"%w\" ORDER BY 1", only_class, table));
    *out = checker->row_classes = classes;
    return PCF_OK;
}

int64_t pcf_row_classes_find(const pcf_row_classes *classes, int64_t id)
{
    for (size_t low = 0, high = classes->runs.count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        const run *found = &classes->runs.at[middle];
        if (id < found->first)
            high = middle;
        else if (id > found->last)
            low = middle + 1;
        else
            return found->class_id;
    }
    return 0;
}
