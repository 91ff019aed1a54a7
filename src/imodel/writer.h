/* Prepared statements that write and read chosen columns of one class. */
#ifndef PCF_IMODEL_WRITER_H
#define PCF_IMODEL_WRITER_H

#include "base/value.h"
#include "imodel/classmap.h"

typedef struct pcf_writer pcf_writer;

/** Values are passed in the order of `paths`. The first `tracked` are read and updated; the rest are only inserted.
 *  A virtual column takes a value and ignores it. Writing an element sets its LastMod. Fails for a class
 *  that we do not wholly understand. Free the writer before the next import, and before closing the iModel. */
pcf_status pcf_writer_new(pcf_writer **out, pcf_imodel *imodel, const pcf_ec_class *cls, const char *const *paths,
                          size_t count, size_t tracked, pcf_diags *diags);
void pcf_writer_free(pcf_writer *writer);

const pcf_class_map *pcf_writer_map(const pcf_writer *writer);

pcf_status pcf_writer_insert(pcf_writer *writer, int64_t id, const pcf_value *values, pcf_diags *diags);
pcf_status pcf_writer_update(pcf_writer *writer, int64_t id, const pcf_value *values, pcf_diags *diags);
/** The same, but cheaper, for an instance whose values pcf_writer_read() has given as `stored`. That may be NULL. */
pcf_status pcf_writer_amend(pcf_writer *writer, int64_t id, const pcf_value *stored, const pcf_value *values,
                            pcf_diags *diags);

/** Make an element of class `from` one of the writer's class, with these values. It keeps its id, and what it holds in
 *  other properties that both classes have. */
pcf_status pcf_writer_reclass(pcf_writer *writer, int64_t id, const pcf_ec_class *from, const pcf_value *values,
                              pcf_diags *diags);

/** Lend the tracked values of an instance until the next read; NULL if there is no such instance. */
pcf_status pcf_writer_read(const pcf_value **out, pcf_writer *writer, int64_t id, pcf_diags *diags);

/** Whether storing `values` would leave the tracked columns from `first` up to `end` as `stored` has them. */
bool pcf_writer_same(const pcf_writer *writer, const pcf_value *stored, const pcf_value *values, size_t first,
                     size_t end);

/** A hash, never 0, of the tracked values. Values that are the same, as above, hash alike. It is never stored. */
uint64_t pcf_writer_digest(const pcf_writer *writer, const pcf_value *values);
/** A slower one, of those from `first` on. Source aspects store it, so it can never change. */
uint64_t pcf_writer_checksum(const pcf_writer *writer, const pcf_value *values, size_t first);

/** Parts of a statement that reads many instances. They last as long as the iModel is open. */
typedef struct pcf_select_sql {
    const char *columns; /**< ", column" for each tracked one. */
    const char *joins;   /**< The primary table is `t0`; its id is NULL if the instance is missing. */
} pcf_select_sql;

/** The joins bring in the tables by the SQL expression `id`. */
pcf_status pcf_writer_select(pcf_select_sql *out, const pcf_writer *writer, const char *id, pcf_diags *diags);

#endif
