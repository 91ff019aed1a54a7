/* Reading many rows of an iModel from the pages of its file, which is much faster than SQL. It is only a short
 * cut: whatever it cannot give, the caller gets by SQL. */
#ifndef PCF_IMODEL_PAGES_H
#define PCF_IMODEL_PAGES_H

#include "base/read/btree.h"
#include "imodel/writer.h"

/** `out->file` is NULL if the pages cannot be used: if the iModel has been changed since it was opened, if a log holds
 *  a part of it, or if the table has computed columns. Nothing may be changed while they are in use. */
pcf_status pcf_pages_open(pcf_btree *out, pcf_imodel *imodel, const char *table, pcf_diags *diags);

typedef struct pcf_page_reader pcf_page_reader;

/** A reader of what the writer tracks; NULL if the pages cannot be used. The journal must have been started. */
pcf_status pcf_page_reader_new(pcf_page_reader **out, const pcf_writer *writer, pcf_diags *diags);
/** Lend the tracked values of an instance until the next read; NULL if they cannot be found. A whole real may come as
 *  an integer, which pcf_writer_digest() takes as the same. */
const pcf_value *pcf_page_reader_read(pcf_page_reader *reader, int64_t id);
void pcf_page_reader_free(pcf_page_reader *reader);

#endif
