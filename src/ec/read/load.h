/* Finding and reading ECXML. A failure is PCF_ERR_CONFIG with located errors, and leaves `set` fit only to be freed. */
#ifndef PCF_EC_READ_LOAD_H
#define PCF_EC_READ_LOAD_H

#include "ec/schema.h"

/** Where references are looked for: in `set`; then in the files among `paths`; then the newest compatible version
 *  below the folders among `paths`, in `stored` or built in. */
typedef struct pcf_ec_search {
    const char *const *paths;
    size_t count;
    const pcf_ec_set *stored; /**< The schemas of an iModel, to be copied from; or NULL. */
} pcf_ec_search;

/** Read the file, and what it references, into `set`. The file's own folder is searched too. `search` may be NULL. */
pcf_status pcf_ec_load_file(pcf_ec_schema **out, pcf_ec_set *set, const char *path, const pcf_ec_search *search,
                            pcf_diags *diags);

/** The same for ECXML in memory, searching no folder: tests and fuzzers reach the reader this way.
 *  `name` stands for the file in diagnostics. */
pcf_status pcf_ec_load_text(pcf_ec_schema **out, pcf_ec_set *set, const char *name, const char *text, size_t size,
                            pcf_diags *diags);

/** The schema with that name (or, among the built-in ones, alias), read if `set` lacks it.
 *  If there is none the result is PCF_OK and `*out` is NULL. ECDbSystem is built in. */
pcf_status pcf_ec_load_named(pcf_ec_schema **out, pcf_ec_set *set, const char *name, const pcf_ec_search *search,
                             pcf_diags *diags);

/** The name of each built-in schema in turn; NULL past the last. */
const char *pcf_ec_builtin_name(size_t index);

#endif
