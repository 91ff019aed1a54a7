/* PROJ's functions, which are there once pcf_proj_start() has succeeded. */
#ifndef PCF_GEO_PROJ_LIBRARY_H
#define PCF_GEO_PROJ_LIBRARY_H

#include <proj.h>

#include "base/host/library.h"

#define PCF_PROJ_FUNCTIONS(F)                                   \
    F(proj_context_create)                                      \
    F(proj_context_destroy)                                     \
    F(proj_context_set_enable_network)                          \
    F(proj_context_use_proj4_init_rules)                        \
    F(proj_coordoperation_get_accuracy)                         \
    F(proj_coordoperation_get_grid_used)                        \
    F(proj_coordoperation_get_grid_used_count)                  \
    F(proj_coordoperation_has_ballpark_transformation)          \
    F(proj_create)                                              \
    F(proj_create_crs_to_crs_from_pj)                           \
    F(proj_create_operation_factory_context)                    \
    F(proj_create_operations)                                   \
    F(proj_crs_get_coordinate_system)                           \
    F(proj_crs_get_sub_crs)                                     \
    F(proj_cs_get_axis_count)                                   \
    F(proj_cs_get_axis_info)                                    \
    F(proj_destroy)                                             \
    F(proj_errno_reset)                                         \
    F(proj_get_area_of_use)                                     \
    F(proj_get_name)                                            \
    F(proj_get_source_crs)                                      \
    F(proj_get_type)                                            \
    F(proj_list_destroy)                                        \
    F(proj_list_get)                                            \
    F(proj_list_get_count)                                      \
    F(proj_log_func)                                            \
    F(proj_normalize_for_visualization)                         \
    F(proj_operation_factory_context_destroy)                   \
    F(proj_operation_factory_context_set_grid_availability_use) \
    F(proj_operation_factory_context_set_spatial_criterion)     \
    F(proj_trans)

extern struct pcf_proj_functions {
    PCF_PROJ_FUNCTIONS(PCF_LIBRARY_POINTER)
} pcf_proj;

/** A context that uses no network and prints nothing. */
typedef struct pcf_proj_context {
    PJ_CONTEXT *pj;
    char complaint[200]; /**< The first since it was emptied. */
} pcf_proj_context;

/** Free it with pcf_projection_context_free(). PCF_ERR_CONFIG, reported, if PROJ cannot be loaded. */
pcf_status pcf_proj_start(pcf_proj_context **out, const pcf_place *place, pcf_diags *diags);

/** Degrees. One that crosses the antimeridian has its east below its west. */
typedef struct pcf_proj_area {
    double west, south, east, north;
} pcf_proj_area;

/** Where a system or an operation is meant to be used; the whole world if it does not say. */
pcf_proj_area pcf_proj_area_of(const pcf_proj_context *context, const PJ *object);
/** Whether the place is in the area, or within `margin` degrees of it. */
bool pcf_proj_area_holds(const pcf_proj_area *area, double longitude, double latitude, double margin);

#endif
