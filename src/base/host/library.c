/* Loading a shared library when it is first needed. */
#include "base/host/library.h"

#include <dlfcn.h>
#include <pthread.h>
#include <string.h>

#include "base/file.h"

static bool find_functions(const pcf_library *library, void *handle)
{
    char *slot = library->functions;
    for (const char *name = library->names; *name; name += strlen(name) + 1) {
        void *function = dlsym(handle, name);
        if (!function)
            return false;
        memcpy(slot, (const void *)&function, sizeof function);
        slot += sizeof function;
    }
    return true;
}

/* The system's search comes first, as it would for a library that is linked. */
static bool load(const pcf_library *library)
{
    void *handle = dlopen(pcf_path_name(library->path), RTLD_LAZY | RTLD_LOCAL);
    if (!handle)
        handle = dlopen(library->path, RTLD_LAZY | RTLD_LOCAL);
    if (!handle || !find_functions(library, handle))
        return false;
    if (library->prepare)
        library->prepare();
    return true;
}

pcf_status pcf_library_load(pcf_library *library, const char *purpose, const pcf_place *place, pcf_diags *diags)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    if (!library->path) {
        pcf_error(diags, PCF_DIAG_LIBRARY_UNAVAILABLE, place, "%s needs %s, and this pcf was built without it", purpose,
                  library->title);
        pcf_hint(diags, "install libgdal-dev and libproj-dev, and build again with -Dmaps=enabled");
        return PCF_ERR_SOURCE;
    }
    pthread_mutex_lock(&lock);
    bool is_loaded = library->is_loaded = library->is_loaded || load(library);
    pthread_mutex_unlock(&lock);
    if (is_loaded)
        return PCF_OK;
    const char *why = dlerror();
    pcf_error(diags, PCF_DIAG_LIBRARY_UNAVAILABLE, place, "%s needs %s, which cannot be loaded: %s", purpose,
              library->title, why ? why : library->path);
    pcf_hint(diags, "install %s, or whichever package has %s", library->package, pcf_path_name(library->path));
    return PCF_ERR_SOURCE;
}
