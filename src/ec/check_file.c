/* The public call that checks an ECXML file. */
#include "pcf/schema.h"

#include "ec/read/load.h"
#include "ec/rules/rules.h"

pcf_status pcf_schema_check(const char *path, const char *const *search_paths, pcf_diags *diags)
{
    pcf_ec_set *set = pcf_ec_set_new();
    if (!set)
        return pcf_nomem(diags);
    pcf_ec_search search = {.paths = search_paths};
    while (search_paths && search_paths[search.count])
        search.count++;
    pcf_ec_schema *schema = NULL;
    pcf_status status = pcf_ec_load_file(&schema, set, path, &search, diags);
    if (status == PCF_OK)
        status = pcf_ec_check(schema, PCF_EC_STRICT, diags);
    pcf_ec_set_free(set);
    return status;
}
