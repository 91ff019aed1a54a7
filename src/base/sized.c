/* Reading a struct of another release's size. */
#include "base/sized.h"

#include <string.h>

pcf_status pcf_sized_read(void *out, size_t size, const void *given, size_t given_size, pcf_diags *diags)
{
    memset(out, 0, size);
    if (!given)
        return PCF_OK;
    memcpy(out, given, given_size < size ? given_size : size);
    for (size_t i = size; i < given_size; i++)
        if (((const char *)given)[i])
            return pcf_fail(diags, PCF_ERR_USAGE, PCF_DIAG_BAD_OPTION, NULL,
                            "the program sets an option that needs a newer version of libpcf than %s", pcf_version());
    return PCF_OK;
}
