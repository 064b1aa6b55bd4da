#include "model/table.h"

#include "interface/registers.h"

#define SCAN_PAGES 32

uint32_t model_hash(const struct geometry *geometry, uint64_t tag)
{
    uint64_t low_bits = (UINT64_C(1) << geometry->hash_bits) - 1;
    while (geometry->hash_mix && tag > low_bits) {
        uint64_t quotient = tag >> geometry->hash_bits;
        tag ^= quotient << geometry->hash_bits ^ quotient << 1 ^ quotient;
    }
    return (uint32_t)(tag & low_bits);
}

/* Both hashes are linear and leave low tags alone, so a tag XOR its hash is in chain 0. */
uint64_t model_colliding_tag(const struct geometry *geometry, uint64_t n)
{
    uint64_t tag = n << geometry->hash_bits;
    return tag ^ model_hash(geometry, tag);
}

uint32_t model_sector_bitmap(const struct geometry *geometry, uint32_t first, uint32_t count)
{
    uint64_t whole_page = (UINT64_C(1) << (1u << geometry->index_bits)) - 1;
    return (uint32_t)(((UINT64_C(1) << count) - 1) << first & whole_page);
}

void model_table_clear(struct model_table *table)
{
    for (uint32_t chain = 0; chain < 1u << table->geometry.hash_bits; chain++)
        table->heads[chain] = MODEL_NO_PAGE;
    for (uint32_t page = 0; page < table->geometry.pages; page++)
        table->entries[page] = (struct model_entry){0};
}

struct model_walk model_table_walk(struct model_table *table, uint64_t tag)
{
    uint32_t *head = &table->heads[model_hash(&table->geometry, tag)], *link = head;
    uint32_t visits = 0;
    while (*link != MODEL_NO_PAGE) {
        visits++;
        if (table->entries[*link].tag == tag)
            break;
        link = &table->entries[*link].next;
    }
    return (struct model_walk){head, link, visits ? visits : 1};
}

struct model_answer model_table_describe(const struct model_table *table, uint32_t page)
{
    if (page == MODEL_NO_PAGE)
        return (struct model_answer){.outcome = OUTCOME_ABSENT};
    const struct model_entry *entry = &table->entries[page];
    return (struct model_answer){page, entry->valid, entry->dirty, OUTCOME_DONE, entry->locked};
}

static bool refuses(const struct model_entry *entry, uint8_t op, enum model_pin pin)
{
    switch (op) {
    case OP_WRITE:
        return entry->locked;
    case OP_CLEAN:
        return pin == MODEL_PINNED_BY_WRITE;
    case OP_DISCARD:
        return pin != MODEL_UNPINNED;
    case OP_UNLINK:
        return pin != MODEL_UNPINNED || entry->dirty || entry->locked;
    default:
        return false;
    }
}

static void mark(struct model_entry *entry, const struct model_request *request)
{
    if (request->op == OP_WRITE || request->op == OP_FILL)
        entry->valid |= request->sectors;
    if (request->op == OP_DISCARD)
        entry->valid &= ~request->sectors;
    if (request->op == OP_DISCARD || request->op == OP_CLEAN)
        entry->dirty &= ~request->sectors;
    if (request->op == OP_WRITE)
        entry->dirty |= request->sectors;
    else
        entry->locked = request->lock;
}

static struct model_answer refuse_for_full_chain(const struct model_table *table, uint32_t page)
{
    while (table->entries[page].next != MODEL_NO_PAGE)
        page = table->entries[page].next;
    struct model_answer answer = model_table_describe(table, page);
    answer.outcome = OUTCOME_REFUSED;
    return answer;
}

static struct model_answer insert(struct model_table *table, const struct model_request *request,
                                  struct model_walk walk)
{
    if (walk.visits == table->geometry.chain_limit)
        return refuse_for_full_chain(table, *walk.head);
    if (request->page >= table->geometry.pages || table->entries[request->page].linked)
        return (struct model_answer){.outcome = OUTCOME_REFUSED};

    struct model_entry *entry = &table->entries[request->page];
    *entry = (struct model_entry){.tag = request->tag, .next = *walk.head, .linked = true};
    *walk.head = request->page;
    mark(entry, request);
    return (struct model_answer){.page = request->page, .outcome = OUTCOME_INSERTED};
}

struct model_answer model_table_change(struct model_table *table,
                                       const struct model_request *request, struct model_walk walk,
                                       enum model_pin pin)
{
    struct model_answer answer = model_table_describe(table, *walk.link);
    if (answer.outcome == OUTCOME_ABSENT)
        return request->op == OP_INSERT || request->op == OP_WRITE ? insert(table, request, walk)
                                                                   : answer;

    struct model_entry *entry = &table->entries[answer.page];
    if (refuses(entry, request->op, pin)) {
        answer.outcome = OUTCOME_REFUSED;
    } else if (request->op == OP_UNLINK) {
        *walk.link = entry->next;
        *entry = (struct model_entry){0};
    } else {
        mark(entry, request);
    }
    return answer;
}

struct model_answer model_table_find_dirty(const struct model_table *table, uint32_t page,
                                           uint32_t *examined)
{
    *examined = 1;
    for (uint32_t i = 0; i < SCAN_PAGES && page + i < table->geometry.pages; i++) {
        *examined = i + 1;
        if (table->entries[page + i].dirty)
            return model_table_describe(table, page + i);
    }
    return model_table_describe(table, MODEL_NO_PAGE);
}
