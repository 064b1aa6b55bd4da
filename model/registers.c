/* The registers, as the firmware reads and writes them. */
#include "model/state.h"

#define ALL_OF(field) FIELD_PUT(field, UINT32_MAX)

static const struct event *oldest_event(const struct model *m)
{
    static const struct event none;
    bool has_event = queue_has_head(&m->event_queue, m->now);
    return has_event ? &m->events[m->event_queue.out % MODEL_ALL_EVENTS] : &none;
}

static uint32_t event_word(const struct model *m)
{
    uint32_t word = oldest_event(m)->word;
    return word || !queue_has_head(&m->mark_queue, m->now) ? word
                                                           : FIELD_PUT(EVENT_KIND, KIND_MARKED);
}

static uint32_t geometry_word(const struct geometry *geometry)
{
    return FIELD_PUT(GEOMETRY_LAST_PAGE, geometry->pages - 1) |
           FIELD_PUT(GEOMETRY_INDEX_BITS, geometry->index_bits) |
           FIELD_PUT(GEOMETRY_HASH_BITS, geometry->hash_bits) |
           FIELD_PUT(GEOMETRY_HASH_MIX, geometry->hash_mix);
}

/* Returns -1 where there is nothing to read. */
static int64_t value_at(const struct model *m, uint8_t offset)
{
    switch (offset) {
    case REG_ID:
        return FIELD_PUT(ID_MAGIC, CORE_MAGIC) | FIELD_PUT(ID_VERSION, CORE_MAP_VERSION);
    case REG_GEOMETRY:
        return geometry_word(&m->table.geometry) |
               FIELD_PUT(GEOMETRY_SEQUENCER, !m->lacks_sequencer);
    case REG_DEPTHS:
        return FIELD_PUT(DEPTHS_EVENTS, MODEL_EVENTS) | FIELD_PUT(DEPTHS_FREE, MODEL_FREE) |
               FIELD_PUT(DEPTHS_TRANSFERS, MODEL_TRANSFERS) |
               FIELD_PUT(DEPTHS_CHAIN, m->table.geometry.chain_limit);
    case REG_CONTROL:
        return m->control;
    case REG_STATUS:
        return FIELD_PUT(STATUS_EVENTS, queue_level(&m->event_queue)) |
               FIELD_PUT(STATUS_FREE, queue_level(&m->free_queue)) |
               FIELD_PUT(STATUS_TRANSFERS, m->firmware_descriptors) |
               FIELD_PUT(STATUS_RETIRED, m->retired_since_status);
    case REG_GUARD_READS:
        return m->guard_reads;
    case REG_GUARD_WRITES:
        return m->guard_writes;
    case REG_LIMIT_LOW:
        return (uint32_t)m->limit;
    case REG_LIMIT_HIGH:
        return (uint32_t)(m->limit >> 32);
    case REG_TAG_LOW:
        return (uint32_t)m->tag;
    case REG_TAG_HIGH:
        return (uint32_t)(m->tag >> 32);
    case REG_TRANSFER:
        return m->transfer_word;
    case REG_RESULT:
        return FIELD_PUT(RESULT_PAGE, m->result.page) |
               FIELD_PUT(RESULT_OUTCOME, m->result.outcome) |
               FIELD_PUT(RESULT_LOCKED, m->result.locked);
    case REG_RESULT_VALID:
        return m->result.valid;
    case REG_RESULT_DIRTY:
        return m->result.dirty;
    case REG_EVENT:
        return event_word(m);
    case REG_EVENT_LBA_LOW:
        return (uint32_t)oldest_event(m)->lba;
    case REG_EVENT_LBA_HIGH:
        return (uint32_t)(oldest_event(m)->lba >> 32);
    case REG_EVENT_SECTORS:
        return oldest_event(m)->sectors;
    case REG_EVENT_MOVED:
        return has_runs(m) ? (int64_t)(uint32_t)oldest_event(m)->lba : -1;
    case REG_ALLOWANCE:
        return has_runs(m) ? m->allowance : -1;
    case REG_READ_HITS:
        return m->read_hits;
    case REG_CACHED_WRITES:
        return m->cached_writes;
    case REG_HANDOVERS:
        return m->handovers;
    case REG_PROBE_CYCLES:
        return m->probe_cycles;
    case REG_DISPATCH_CYCLES:
        return m->dispatch_cycles;
    default:
        if (offset < REG_HISTOGRAM || offset % 4)
            return -1;
        return m->histogram[(offset - REG_HISTOGRAM) / 4];
    }
}

bool registers_read(const struct model *m, uint8_t offset, uint32_t *value)
{
    int64_t found = value_at(m, offset);
    *value = found < 0 ? 0 : (uint32_t)found;
    return found >= 0;
}

void registers_after_read(struct model *m, uint8_t offset, bool runs)
{
    if (offset == REG_STATUS)
        m->retired_since_status = false;
    bool pops = offset == REG_EVENT_SECTORS || (offset == REG_EVENT_MOVED && runs);
    if (pops && oldest_event(m)->word) {
        m->handovers_waiting -= event_sets_guards(oldest_event(m)->word);
        m->event_queue.out++;
    }
}

static void set_tag_half(const struct model *m, uint64_t *tag, bool high, uint64_t value)
{
    *tag = high ? (uint32_t)*tag | value << 32 : *tag >> 32 << 32 | value;
    *tag &= LBA_MASK >> m->table.geometry.index_bits;
}

static bool give_page(struct model *m, uint32_t page)
{
    if (page >= m->table.geometry.pages || queue_level(&m->free_queue) == MODEL_FREE)
        return false;
    push_free_page(m, page);
    return true;
}

bool registers_write(struct model *m, uint8_t offset, uint32_t value)
{
    switch (offset) {
    case REG_CONTROL:
        m->control = value & (ALL_OF(CONTROL_READS) | ALL_OF(CONTROL_WRITES) |
                              ALL_OF(CONTROL_WAKE) | FIELD_PUT(CONTROL_RUNS, !m->lacks_sequencer));
        return true;
    case REG_GUARD_READS:
    case REG_GUARD_WRITES:
        if (!guards_are_held(m))
            *(offset == REG_GUARD_READS ? &m->guard_reads : &m->guard_writes) = value;
        return true;
    case REG_LIMIT_LOW:
    case REG_LIMIT_HIGH:
        set_tag_half(m, &m->limit, offset == REG_LIMIT_HIGH, value);
        return true;
    case REG_TAG_LOW:
    case REG_TAG_HIGH:
        set_tag_half(m, &m->tag, offset == REG_TAG_HIGH, value);
        return true;
    case REG_TRANSFER:
        m->transfer_word = value & (ALL_OF(TRANSFER_ID) | ALL_OF(TRANSFER_WRITE) |
                                    ALL_OF(TRANSFER_LAST) | ALL_OF(TRANSFER_STATUS));
        return true;
    case REG_OP:
        m->op_word = value;
        m->op_step = STEP_ASK;
        return true;
    case REG_RESUME:
        value &= has_runs(m) ? m->parked : 0;
        m->awake |= value;
        m->parked &= ~value;
        return has_runs(m);
    case REG_ALLOWANCE:
        if (has_runs(m))
            m->allowance = FIELD_GET(ALLOWANCE_TAKES, value);
        return has_runs(m);
    case REG_FREE:
        return give_page(m, FIELD_GET(FREE_PAGE, value));
    default:
        return false;
    }
}
