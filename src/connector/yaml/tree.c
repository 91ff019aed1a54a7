/* Looking into a YAML tree. */
#include "connector/yaml/tree.h"

#include <string.h>

#include "base/number.h"
#include "base/text.h"

pcf_yaml *pcf_yaml_find(const pcf_yaml *map, const char *name)
{
    for (size_t i = 0; map && map->kind == PCF_YAML_MAP && i < map->items.count; i++) {
        if (strcmp(map->items.at[i]->name, name) == 0)
            return map->items.at[i];
    }
    return NULL;
}

const pcf_yaml *pcf_yaml_get(const pcf_yaml *map, const char *name)
{
    const pcf_yaml *entry = pcf_yaml_find(map, name);
    return entry && !entry->bad ? entry : NULL;
}

const char *pcf_yaml_text(const pcf_yaml *map, const char *name)
{
    const pcf_yaml *entry = pcf_yaml_get(map, name);
    return entry ? entry->text : NULL;
}

bool pcf_yaml_says(const pcf_yaml *map, const char *name, const char *word)
{
    return pcf_same_name(pcf_yaml_text(map, name), word);
}

double pcf_yaml_number(const pcf_yaml *map, const char *name)
{
    const char *text = pcf_yaml_text(map, name);
    double number = 0;
    return text && pcf_parse_real(&number, text, strlen(text)) ? number : 0;
}

bool pcf_yaml_equal(const pcf_yaml *a, const pcf_yaml *b)
{
    if (a->bad || b->bad)
        return true;
    if (pcf_yaml_is_scalar(a) && pcf_yaml_is_scalar(b))
        return strcmp(a->text, b->text) == 0;
    if (a->kind != b->kind || a->items.count != b->items.count)
        return false;
    for (size_t i = 0; i < a->items.count; i++) {
        const pcf_yaml *item = a->items.at[i];
        const pcf_yaml *other = b->items.at[i];
        if (a->kind == PCF_YAML_MAP && strcmp(item->name, other->name) != 0)
            other = pcf_yaml_find(b, item->name);
        if (!other || !pcf_yaml_equal(item, other))
            return false;
    }
    return true;
}

bool pcf_yaml_is_sound(const pcf_yaml *value)
{
    for (size_t i = 0; i < value->items.count; i++) {
        if (!pcf_yaml_is_sound(value->items.at[i]))
            return false;
    }
    return !value->bad;
}
