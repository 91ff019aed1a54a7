/* Streaming one XML part of a workbook.
 *
 * Elements go by their local names, so any prefix and both the transitional and the strict namespaces read alike.
 * Extensions, the preferred branch of alternate content and phonetic runs are passed over whole. */
#ifndef PCF_SOURCE_FORMATS_XLSX_XML_H
#define PCF_SOURCE_FORMATS_XLSX_XML_H

#include "source/formats/xlsx/package.h"

typedef struct pcf_xml pcf_xml;

/** A status other than PCF_OK ends the parse and is returned. `end` may be NULL. */
typedef struct pcf_xml_handlers {
    const char *root; /**< The name that the outermost element must have. */
    pcf_status (*start)(void *arg, pcf_xml *xml, const char *name, const char **attributes);
    pcf_status (*end)(void *arg, const char *name);
} pcf_xml_handlers;

pcf_status pcf_xml_parse(const pcf_package *package, const pcf_part *part, const pcf_xml_handlers *handlers, void *arg,
                         pcf_diags *diags);

/** From a `start` handler: append the element's text to `to`, with `_xHHHH_` escapes undone. */
void pcf_xml_capture(pcf_xml *xml, pcf_buf *to);

/** The value of the attribute with that local name, or "". */
const char *pcf_xml_attribute(const char **attributes, const char *name);

/** Whether the text of an XML boolean says true. */
bool pcf_xml_is_true(const char *text);

static inline bool pcf_xml_is(const char *name, const char *wanted)
{
    return name[0] == wanted[0] && strcmp(name, wanted) == 0;
}

#endif
