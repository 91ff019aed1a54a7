/* The class of each row of a table, in memory, since a check asks for it at every reference. */
#ifndef PCF_INSPECT_CHECK_ROW_CLASSES_H
#define PCF_INSPECT_CHECK_ROW_CLASSES_H

#include "inspect/check/check.h"

typedef struct pcf_row_classes pcf_row_classes;

/** Read them, unless `checker` has already. Without a `class_column`, every row is of `only_class`. */
pcf_status pcf_row_classes_get(const pcf_row_classes **out, pcf_checker *checker, const char *table,
                               const char *class_column, int64_t only_class);

/** 0 if there is no such row. */
int64_t pcf_row_classes_find(const pcf_row_classes *classes, int64_t id);

#endif
