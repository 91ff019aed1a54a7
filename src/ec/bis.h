/* The BIS rules on what may go where, which the engine applies when it writes and SQL does not. */
#ifndef PCF_EC_BIS_H
#define PCF_EC_BIS_H

#include "ec/schema.h"

/** Whether a model of class `model` may hold an element of class `element`. */
bool pcf_bis_model_accepts(const pcf_ec_class *model, const pcf_ec_class *element);
/** Whether a model of class `model` may model a partition of class `partition`. */
bool pcf_bis_partition_accepts(const pcf_ec_class *partition, const pcf_ec_class *model);
/** The full name of the partition class that fits `model`, or NULL. */
const char *pcf_bis_partition_for(const pcf_ec_class *model);
/** The full name of the model class that suits `element`, or NULL. */
const char *pcf_bis_model_for(const pcf_ec_class *element);

enum { PCF_MAX_CODE_SIZE = 350 };

/** Whether the code of a category or sub-category may not hold `c`. */
bool pcf_bis_category_code_forbids(char c);

#endif
