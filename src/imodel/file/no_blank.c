/* Stands in for what store_blank.c writes. */
#include "imodel/file/blank.h"

const char pcf_blank_file[] = "";
const size_t pcf_blank_size = 0;
