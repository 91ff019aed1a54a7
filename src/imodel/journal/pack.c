/* Unpacking trusts nothing, since the bytes come from a file. */
#include "imodel/journal/pack.h"

enum { NULL_TAG, INT_TAG, REAL_TAG, TEXT_TAG, BLOB_TAG, MOST_NUMBER_BYTES = 10 };

static char *put_number(char *at, uint64_t number)
{
    for (; number >= 0x80; number >>= 7)
        *at++ = (char)(number | 0x80);
    *at = (char)number;
    return at + 1;
}

static char *put_value(char *at, const pcf_value *value)
{
    static const char tags[] = {
        [PCF_NULL] = NULL_TAG, [PCF_BOOL] = INT_TAG,  [PCF_INT] = INT_TAG,  [PCF_REAL] = REAL_TAG,
        [PCF_TEXT] = TEXT_TAG, [PCF_JSON] = TEXT_TAG, [PCF_BLOB] = BLOB_TAG};
    char tag = *at++ = tags[value->type];
    if (tag == INT_TAG)
        return put_number(at, (uint64_t)value->integer << 1 ^ (value->integer < 0 ? UINT64_MAX : 0));
    for (int shift = 0; tag == REAL_TAG && shift < 64; shift += 8)
        *at++ = (char)((uint64_t)value->integer >> shift);
    if (!pcf_has_bytes(value))
        return at;
    at = put_number(at, value->size);
    if (value->size > 0)
        memcpy(at, value->bytes, value->size);
    at[value->size] = '\0';
    return at + value->size + 1;
}

void pcf_pack(pcf_buf *out, const pcf_value *values, size_t count)
{
    while (count > 0 && values[count - 1].type == PCF_NULL)
        count--;
    size_t most = MOST_NUMBER_BYTES;
    for (size_t i = 0; i < count; i++)
        most += 2 + MOST_NUMBER_BYTES + (pcf_has_bytes(&values[i]) ? values[i].size : 0);
    if (!pcf_buf_grow(out, most))
        return;
    char *at = put_number(out->data + out->size, count);
    for (size_t i = 0; i < count; i++)
        at = put_value(at, &values[i]);
    out->size = (size_t)(at - out->data);
}

static unsigned char take_byte(pcf_value *bytes)
{
    bytes->size--;
    return (unsigned char)*bytes->bytes++;
}

static bool take_number(uint64_t *out, pcf_value *bytes)
{
    *out = 0;
    for (int shift = 0; shift < 64 && bytes->size > 0; shift += 7) {
        unsigned char byte = take_byte(bytes);
        *out |= (uint64_t)(byte & 0x7f) << shift;
        if (byte < 0x80)
            return true;
    }
    return false;
}

static bool take_value(pcf_value *out, pcf_value *bytes)
{
    uint64_t number = 0;
    int tag = bytes->size > 0 ? take_byte(bytes) : -1;
    if (tag == NULL_TAG) {
        *out = pcf_null();
    } else if (tag == INT_TAG && take_number(&number, bytes)) {
        *out = pcf_int((int64_t)(number >> 1 ^ (number & 1 ? UINT64_MAX : 0)));
    } else if (tag == REAL_TAG && bytes->size >= sizeof number) {
        for (int shift = 0; shift < 64; shift += 8)
            number |= (uint64_t)take_byte(bytes) << shift;
        *out = (pcf_value){.type = PCF_REAL, .integer = (int64_t)number};
    } else if ((tag == TEXT_TAG || tag == BLOB_TAG) && take_number(&number, bytes) && number < bytes->size &&
               !bytes->bytes[number]) {
        *out = pcf_bytes(tag == TEXT_TAG ? PCF_TEXT : PCF_BLOB, bytes->bytes, number);
        bytes->bytes += number + 1;
        bytes->size -= number + 1;
    } else {
        return false;
    }
    return true;
}

bool pcf_unpack(pcf_value *values, size_t count, pcf_value *bytes)
{
    uint64_t stored = 0;
    if (!pcf_has_bytes(bytes) || !take_number(&stored, bytes) || stored > count)
        return false;
    for (size_t i = 0; i < stored; i++)
        if (!take_value(&values[i], bytes))
            return false;
    for (size_t i = stored; i < count; i++)
        values[i] = pcf_null();
    return true;
}
