/* What a category has beyond other elements: a look, and a default sub-category, which has the next id after its own.
 */
#ifndef PCF_IMODEL_CONTENT_CATEGORIES_H
#define PCF_IMODEL_CONTENT_CATEGORIES_H

#include "imodel/db.h"

enum { PCF_WHITE = 0xffffff };
/** The Properties of a sub-category whose row gives no look. The engine cannot load one that has none. */
#define PCF_WHITE_LOOK "{\"color\":16777215}"

/** Insert the default sub-category of a category that has just taken an element id. */
pcf_status pcf_category_add_default(pcf_imodel *imodel, int64_t category, int64_t model, const pcf_value *code,
                                    pcf_diags *diags);
pcf_status pcf_category_has_default(bool *out, pcf_imodel *imodel, int64_t element, pcf_diags *diags);
/** Give the default sub-category the code that its category has been given. */
pcf_status pcf_category_rename_default(pcf_imodel *imodel, int64_t category, const pcf_value *code, pcf_diags *diags);
/** Set a sub-category's colour, keeping the rest of its look. `*changed` is set if that changed anything. */
pcf_status pcf_category_paint(bool *changed, pcf_imodel *imodel, int64_t sub_category, int64_t category, uint32_t color,
                              pcf_diags *diags);
/** If the look of its default sub-category is only a colour, add the weight that a new one has. */
pcf_status pcf_category_give_weight(pcf_imodel *imodel, int64_t category, pcf_diags *diags);

/** A geometric element's category cannot be null. While a job has yet to choose one, the element names itself, and
 *  is *uncategorised*; `*out` is then 0, as for an element that is not geometric. */
pcf_status pcf_category_of(int64_t *out, pcf_imodel *imodel, int64_t element, pcf_diags *diags);

enum { PCF_UNUSED_ID, PCF_UNUSED_CLASS, PCF_UNUSED_CODE };
/** Visit, with these columns, each element of the dictionary model that is no element's category. */
pcf_status pcf_categories_each_unused(pcf_imodel *imodel, pcf_db_visit visit, void *arg, pcf_diags *diags);

#endif
