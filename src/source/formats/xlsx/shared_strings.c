/* Reading the shared strings part. A rich string is the text of its runs, joined. */
#include "source/formats/xlsx/shared_strings.h"

#include "source/formats/xlsx/xml.h"

typedef struct loader {
    pcf_shared_strings *strings;
    pcf_buf item;
    pcf_diags *diags;
} loader;

static pcf_status on_start(void *arg, pcf_xml *xml, const char *name, const char **attributes)
{
    loader *load = arg;
    (void)attributes;
    if (pcf_xml_is(name, "si"))
        pcf_buf_clear(&load->item);
    else if (pcf_xml_is(name, "t"))
        pcf_xml_capture(xml, &load->item);
    return PCF_OK;
}

static pcf_status on_end(void *arg, const char *name)
{
    loader *load = arg;
    pcf_shared_strings *strings = load->strings;
    if (!pcf_xml_is(name, "si"))
        return PCF_OK;
    PCF_TRY(pcf_store_append(&strings->text, load->item.data, load->item.size, load->diags));
    PCF_TRY(pcf_store_append(&strings->ends, &strings->text.size, sizeof strings->text.size, load->diags));
    strings->count++;
    pcf_buf_clear(&load->item);
    return PCF_OK;
}

pcf_status pcf_shared_strings_load(pcf_shared_strings *strings, const pcf_package *package, const pcf_part *part,
                                   pcf_diags *diags)
{
    static const pcf_xml_handlers handlers = {"sst", on_start, on_end};
    loader load = {.strings = strings, .diags = diags};
    pcf_status status = pcf_xml_parse(package, part, &handlers, &load, diags);
    pcf_buf_free(&load.item);
    return status;
}

pcf_status pcf_shared_strings_get(pcf_buf *out, pcf_shared_strings *strings, uint64_t index, pcf_diags *diags)
{
    uint64_t start = 0;
    uint64_t end = 0;
    if (index > 0)
        PCF_TRY(pcf_store_read(&start, &strings->ends, (index - 1) * sizeof start, sizeof start, diags));
    PCF_TRY(pcf_store_read(&end, &strings->ends, index * sizeof end, sizeof end, diags));
    size_t size = (size_t)(end - start);
    if (!pcf_buf_grow(out, size))
        return pcf_nomem(diags);
    PCF_TRY(pcf_store_read(out->data + out->size, &strings->text, start, size, diags));
    out->size += size;
    return PCF_OK;
}

void pcf_shared_strings_free(pcf_shared_strings *strings)
{
    pcf_store_free(&strings->text);
    pcf_store_free(&strings->ends);
}
