/* Another name for schema.h. */
#include "pcf/schema.h"
