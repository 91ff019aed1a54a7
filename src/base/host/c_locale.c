/* Switching a thread between the host's locale and "C". */
#include "base/host/c_locale.h"

#include <locale.h>

/* Both are null while the thread is in the host's locale. */
static _Thread_local locale_t host, plain;

bool pcf_locale_switch(bool to_c)
{
    bool was_in_c = plain != (locale_t)0;
    if (to_c && !was_in_c) {
        /* The C library has this one built in, so making it takes no memory. */
        plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
        host = uselocale(plain);
    } else if (!to_c && was_in_c) {
        uselocale(host);
        freelocale(plain);
        host = plain = (locale_t)0;
    }
    return was_in_c;
}

void pcf_locale_switch_back(const bool *was_in_c)
{
    pcf_locale_switch(*was_in_c);
}
