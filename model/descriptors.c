/* The descriptor queue, and the pins that its descriptors hold. */
#include "model/state.h"

void descriptors_queue(struct model *m, struct transfer transfer, struct completion completion,
                       bool from_firmware)
{
    m->descriptors[m->queued++ % MODEL_TRANSFERS] =
        (struct descriptor){transfer, completion, from_firmware};
    m->firmware_descriptors += from_firmware;
}

void descriptors_retire(struct model *m, bool bus_error)
{
    struct descriptor *oldest = &m->descriptors[m->retired++ % MODEL_TRANSFERS];
    uint32_t id_bit = 1u << oldest->transfer.id;
    m->firmware_descriptors -= oldest->from_firmware;
    m->retired_since_status = true;
    if (bus_error)
        m->failed_ids |= id_bit;
    if (!oldest->transfer.last)
        return;

    if (m->failed_ids & id_bit)
        oldest->completion.status = STATUS_BUS_ERROR;
    m->failed_ids &= ~id_bit;
    m->out.completion = completion_to_beat(&oldest->completion);
    m->out.completion_valid = true;
}

enum model_pin descriptors_pin(const struct model *m, uint32_t page)
{
    enum model_pin pin = MODEL_UNPINNED;
    for (uint32_t i = m->retired; i != m->queued; i++) {
        const struct transfer *transfer = &m->descriptors[i % MODEL_TRANSFERS].transfer;
        if (transfer->page != page || transfer->count == 0)
            continue;
        if (transfer->write)
            return MODEL_PINNED_BY_WRITE;
        pin = MODEL_PINNED_BY_READ;
    }
    return pin;
}
