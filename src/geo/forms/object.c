#include "geo/forms/object.h"

#include "base/number.h"
#include "base/text.h"

bool pcf_object_require(pcf_feature_json *json, bool condition, const char *fault)
{
    if (json->lexer.status == PCF_ERR_NOMEM)
        json->reading->status = PCF_ERR_NOMEM;
    bool is_json = json->lexer.status == PCF_OK;
    size_t offset = is_json ? pcf_json_offset(&json->lexer) : json->lexer.stop_offset;
    return pcf_reading_require(json->reading, is_json && condition, offset, is_json ? fault : "the JSON is not valid");
}

void pcf_object_find(const char **out, pcf_feature_json *json, const char *const *names)
{
    pcf_json_lexer *lexer = &json->lexer;
    for (size_t i = 0; names[i]; i++)
        out[i] = NULL;
    if (!pcf_object_require(json, pcf_json_accept(lexer, '{'), "an object is expected"))
        return;
    for (size_t member = 0; pcf_json_more(lexer, member, '}'); member++) {
        pcf_value name = pcf_json_name(lexer);
        size_t i = 0;
        while (names[i] && !pcf_text_is(name.bytes, name.size, names[i]))
            i++;
        pcf_json_colon(lexer);
        if (names[i] && pcf_json_peek(lexer) != 'n')
            out[i] = lexer->at;
        pcf_json_skip(lexer);
    }
    pcf_object_require(json, true, NULL);
}

bool pcf_object_next_item(pcf_feature_json *json, size_t index)
{
    return pcf_object_require(json, index > 0 || pcf_json_accept(&json->lexer, '['), "a list is expected") &&
           pcf_json_more(&json->lexer, index, ']');
}

double pcf_object_number(pcf_feature_json *json)
{
    pcf_json_peek(&json->lexer);
    const char *start = json->lexer.at;
    pcf_value value = pcf_json_value(&json->lexer, true);
    double number = NAN;
    bool is_text = value.type == PCF_TEXT;
    if (value.type != PCF_NULL && !(is_text && pcf_parse_real(&number, value.bytes, value.size)) &&
        !(is_text && pcf_text_is(value.bytes, value.size, "NaN")))
        pcf_object_require(pcf_object_at(json, start), false, "a number is expected");
    return number;
}

bool pcf_object_add_position(pcf_feature_json *json, bool third_is_z)
{
    pcf_json_peek(&json->lexer);
    size_t start = (size_t)(json->lexer.at - json->text);
    pcf_xyz vertex = pcf_xyz_of(NAN, NAN, NAN);
    size_t count = 0;
    for (; pcf_object_next_item(json, count); count++) {
        if (count < 2 || (count == 2 && third_is_z))
            vertex.at[count] = pcf_object_number(json);
        else
            pcf_json_skip(&json->lexer);
    }
    if (count == 0 || !pcf_reading_require(json->reading, count > 1, start, "a position has no y coordinate"))
        return false;
    pcf_reading_add(json->reading, vertex, start);
    return true;
}
