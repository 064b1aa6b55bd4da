/* Any DiskSim drive file is refused with a message, or else places every sector on the disk. */
#include "fuzz.h"

#include "drive/disksim/disksim.h"
#include "sim/catalogue.h"

#define PROBES 64

static void check_model(const struct disk_model *model)
{
    REQUIRE(model->capacity_sectors > 0);
    for (uint64_t i = 0; i <= PROBES; i++) {
        struct disk_place place;
        disk_locate(model, (model->capacity_sectors - 1) * i / PROBES, &place);
        REQUIRE(place.cylinder < model->cylinders && place.head < model->heads);
        REQUIRE(place.after > 0 && place.sector + place.after <= place.format->sectors);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* With no slash, `source` reaches only the fuzzer's own folder. */
    uint8_t *copy = malloc(size + 1);
    for (size_t i = 0; i < size; i++)
        copy[i] = data[i] == '/' ? '_' : data[i];

    struct error error = {0};
    struct disksim disksim = {0};
    struct settings *settings = settings_new(&catalogue);
    struct text *text = text_open_memory("input", copy, size, &error);
    if (text && disksim_read(&disksim, text, &error) &&
        disksim_lay_settings(&disksim, settings, &error))
        check_model(&disksim.model);
    else
        REQUIRE(*error.text);
    disksim_free(&disksim);
    text_close(text);
    settings_free(settings);
    free(copy);
    return 0;
}
