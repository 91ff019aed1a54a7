/* All of libpcf. It keeps no global state, never prints and never exits.
 * docs/reference/library.md has the conventions, among them what NULL means and which structs may grow. */
#ifndef PCF_PCF_H
#define PCF_PCF_H

#include "pcf/change.h"
#include "pcf/connector.h"
#include "pcf/diag.h"
#include "pcf/init.h"
#include "pcf/inspect.h"
#include "pcf/loader.h"
#include "pcf/publish.h"
#include "pcf/query.h"
#include "pcf/rows.h"
#include "pcf/schema.h"
#include "pcf/status.h"
#include "pcf/sync.h"
#include "pcf/value.h"

#endif
