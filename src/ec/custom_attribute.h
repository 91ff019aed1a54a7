/* Custom attributes as the XML text that an iModel stores. */
#ifndef PCF_EC_CUSTOM_ATTRIBUTE_H
#define PCF_EC_CUSTOM_ATTRIBUTE_H

#include "base/buf.h"
#include "ec/schema.h"

/** Read one element, in UTF-8, into `arena`. PCF_ERR_CONFIG if it is malformed; no diagnostic is made. */
pcf_status pcf_ec_xml_parse(const pcf_ec_xml **out, pcf_arena *arena, const char *text);

/** Append the attribute's element, with the namespace of its class's schema and no white space between elements. */
void pcf_ec_xml_write(pcf_buf *out, const pcf_ec_attribute *attribute);

/** Whether two bodies say the same. The engine rewrites those that it stores, so the order of members, empty members
 *  and the spelling of numbers and booleans do not count. */
bool pcf_ec_xml_equal(const pcf_ec_xml *a, const pcf_ec_xml *b);

/** Append `text` so that it reads back the same as an element's content or between double quotes. */
void pcf_ec_xml_escape(pcf_buf *out, const char *text);

#endif
