/* The zip archive that holds the parts of a workbook. */
#ifndef PCF_SOURCE_FORMATS_XLSX_PACKAGE_H
#define PCF_SOURCE_FORMATS_XLSX_PACKAGE_H

#include <zip.h>

#include "base/map.h"
#include "source/packed/packed.h"

typedef struct pcf_package {
    const pcf_source_address *connection;
    zip_t *zip;
    pcf_arena arena;
    pcf_namemap parts;
    uint64_t size; /**< Of the file. */
} pcf_package;

typedef struct pcf_part {
    const char *name; /**< From the root, without a leading slash. */
    uint64_t index;
    uint64_t size; /**< Unpacked, as the archive declares it. */
} pcf_part;

/** Open the archive and hold it to the limits on unpacking. Close `package` whatever the result. */
pcf_status pcf_package_open(pcf_package *package, const pcf_source_address *connection, pcf_diags *diags);
void pcf_package_close(pcf_package *package);

/** The part with that name in any letter case, or NULL. */
const pcf_part *pcf_package_find(const pcf_package *package, const char *name);

/** Report that the workbook breaks the rules of its format; returns PCF_ERR_SOURCE. */
pcf_status pcf_package_damaged(const pcf_package *package, pcf_diags *diags, const char *format, ...) PCF_PRINTF(3, 4);
/** Report that the workbook is past a limit; returns PCF_ERR_SOURCE. */
pcf_status pcf_package_too_large(const pcf_package *package, pcf_diags *diags, const char *format, ...)
    PCF_PRINTF(3, 4);
/** Report that the file is `what` and no XLSX workbook; returns PCF_ERR_SOURCE. */
pcf_status pcf_package_foreign(const pcf_package *package, const char *what, pcf_diags *diags);

#endif
