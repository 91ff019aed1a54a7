/* All of libpcf. It keeps no global state, never prints and never exits; see docs/library.md. */
#ifndef PCF_PCF_H
#define PCF_PCF_H

#ifdef __cplusplus
extern "C" {
#endif

#include "pcf/connector.h"
#include "pcf/diag.h"
#include "pcf/init.h"
#include "pcf/inspect.h"
#include "pcf/loader.h"
#include "pcf/query.h"
#include "pcf/schema.h"
#include "pcf/schemas.h"
#include "pcf/status.h"
#include "pcf/sync.h"
#include "pcf/value.h"

#ifdef __cplusplus
}
#endif

#endif
