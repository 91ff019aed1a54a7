/* Publishing to mock_hub.py. Every test takes its options from here, so that none can reach the real service. */
#ifndef PCF_TESTS_PUBLISH_MOCK_H
#define PCF_TESTS_PUBLISH_MOCK_H

#include "sync/jobs.h"

/* What the mock accepts, and the id that it gives. */
#define MOCK_CLIENT "service-client"
#define MOCK_SECRET "s3cret${HOME}$$+/=:x"
#define MOCK_ITWIN "3fa85f64-5717-4562-b3fc-2c963f66afa6"
#define MOCK_ID "5e19bee0-3aea-4355-a9f0-c6df9989ee7d"

/** As test_case(), with the mock running. */
TCase *mock_case(Suite *suite, const char *name);

/** Make a new folder a hub that follows `script`, and return options that publish IMODEL there as "Site". */
pcf_publish_options mock_hub(const char *folder, const char *script);

/** The names of the requests that this hub has had, each followed by a space. */
const char *mock_steps(const char *folder);

/** Require that `text` has no secret, token or signed link of the mock. */
void assert_no_secret(const char *text);

/** Make IMODEL, with the parts `a` and `b`. */
void given_parts(void);
/** Have TMPDIR be the new folder `tmp`. */
void given_private_tmpdir(void);
void assert_tmpdir_is_empty(void);

#endif
