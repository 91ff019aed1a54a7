/* Which models take which elements, and which partitions take which models. */
#include "ec/bis.h"

#include <string.h>

#define is pcf_ec_is_named

/* Subclasses come before their bases, since the first match decides. */
static const struct {
    const char *model, *partition, *element;
} kinds[] = {
    {"BisCore:PhysicalModel", "BisCore:PhysicalPartition", "BisCore:PhysicalElement"},
    {"BisCore:SpatialLocationModel", "BisCore:SpatialLocationPartition", "BisCore:SpatialLocationElement"},
    {"Analytical:AnalyticalModel", "Analytical:AnalyticalPartition", "Analytical:AnalyticalElement"},
    {"BisCore:GraphicalModel3d", "BisCore:GraphicalPartition3d", NULL},
    {"BisCore:PhysicalModel", "BisCore:PhysicalPartition", "BisCore:GeometricElement3d"},
    {"BisCore:DrawingModel", NULL, "BisCore:GeometricElement2d"},
    {"BisCore:DefinitionModel", "BisCore:DefinitionPartition", "BisCore:DefinitionElement"},
    {"BisCore:LinkModel", "BisCore:LinkPartition", "BisCore:LinkElement"},
    {"BisCore:PhysicalSystemModel", "BisCore:PhysicalSystemPartition", "BisCore:PhysicalSystem"},
    {"BisCore:GroupInformationModel", "BisCore:GroupInformationPartition", "BisCore:GroupInformationElement"},
    {"BisCore:InformationRecordModel", "BisCore:InformationRecordPartition", "BisCore:InformationRecordElement"},
    {"BisCore:DocumentListModel", "BisCore:DocumentPartition", "BisCore:Document"},
    {"BisCore:SheetIndexModel", "BisCore:SheetIndexPartition", "BisCore:SheetIndex"},
    {"Functional:FunctionalModel", "Functional:FunctionalPartition", "Functional:FunctionalElement"},
};

/* Models that hold one kind of element and nothing else. */
static const struct {
    const char *model, *element;
} exclusive[] = {
    {"BisCore:LinkModel", "BisCore:LinkElement"},
    {"BisCore:InformationRecordModel", "BisCore:InformationRecordElement"},
    {"BisCore:GroupInformationModel", "BisCore:GroupInformationElement"},
    {"BisCore:DocumentListModel", "BisCore:Document"},
    {"Functional:FunctionalModel", "Functional:FunctionalElement"},
};

static bool geometric_model_accepts(const pcf_ec_class *model, const pcf_ec_class *element)
{
    if (is(element, "BisCore:GeometricElement3d"))
        return is(model, "BisCore:GeometricModel3d") &&
               !(is(model, "BisCore:SpatialLocationModel") && is(element, "BisCore:PhysicalElement"));
    if (is(element, "BisCore:GeometricElement2d"))
        return is(model, "BisCore:GeometricModel2d");
    return !is(element, "BisCore:DefinitionElement") && !is(element, "BisCore:LinkElement");
}

bool pcf_bis_model_accepts(const pcf_ec_class *model, const pcf_ec_class *element)
{
    if (is(model, "BisCore:RepositoryModel"))
        return is(element, "BisCore:InformationContentElement") && !is(element, "BisCore:DefinitionElement");
    if (is(element, "BisCore:Subject") || is(element, "BisCore:InformationPartitionElement"))
        return false;
    for (size_t i = 0; i < PCF_COUNT(exclusive); i++)
        if (is(model, exclusive[i].model))
            return is(element, exclusive[i].element);
    if (is(element, "Functional:FunctionalElement"))
        return false;
    if (is(model, "BisCore:GeometricModel"))
        return geometric_model_accepts(model, element);
    if (is(element, "BisCore:DefinitionElement"))
        return is(model, "BisCore:DefinitionModel");
    if (is(model, "BisCore:InformationModel"))
        return is(element, "BisCore:InformationContentElement");
    return !is(element, "BisCore:GeometricElement");
}

bool pcf_bis_partition_accepts(const pcf_ec_class *partition, const pcf_ec_class *model)
{
    if (is(partition, "BisCore:DocumentPartition"))
        return is(model, "BisCore:InformationModel");
    if (is(partition, "BisCore:PhysicalPartition"))
        return is(model, "BisCore:SpatialModel");
    for (size_t i = 0; i < PCF_COUNT(kinds); i++)
        if (kinds[i].partition && is(partition, kinds[i].partition))
            return is(model, kinds[i].model);
    return is(partition, "BisCore:InformationPartitionElement");
}

const char *pcf_bis_partition_for(const pcf_ec_class *model)
{
    for (size_t i = 0; i < PCF_COUNT(kinds); i++)
        if (is(model, kinds[i].model))
            return kinds[i].partition;
    return NULL;
}

/* The concrete class that stands in for an abstract one of the table. */
static const char *concrete(const char *model)
{
    return strcmp(model, "BisCore:GroupInformationModel") == 0 ? "Generic:GroupModel" : model;
}

const char *pcf_bis_model_for(const pcf_ec_class *element)
{
    for (size_t i = 0; i < PCF_COUNT(kinds); i++)
        if (kinds[i].element && is(element, kinds[i].element))
            return concrete(kinds[i].model);
    return NULL;
}

bool pcf_bis_category_code_forbids(char c)
{
    return c != '\0' && strchr("\t\n\"&'*,./<=>?\\|", c) != NULL;
}
