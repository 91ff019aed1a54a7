/* The version that the build gives the library. */
#include "pcf/status.h"

const char *pcf_version(void)
{
    return PCF_VERSION;
}
