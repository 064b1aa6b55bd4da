/*
 * What is the same under every policy: holds, demoted pages, and pages fetched ahead of their use.
 *
 * A policy with probation ranks new pages lowest, so it would evict each page of a fetch to make
 * room for the next, before the host had read any. So a fetched page is sheltered: the policy sees
 * it as held until the host uses it, or until so many newer pages have come that use is unlikely.
 */
#include "firmware/policy/policy.h"

#include "lib/hot.h"
#include "lib/list.h"

struct page_marks {
    _Alignas(4) bool wanted; /* the host has asked for it */
    bool evict_first;
    bool sheltered; /* never while it is demoted */
    bool held;      /* by the firmware */
};

struct policy {
    struct policy_type type;
    void *state;
    bool *held; /* what the policy sees: held by the firmware, or sheltered */
    struct page_marks *marks;
    struct link *links;
    struct list evict_first; /* the demoted pages that are not held */
    struct list sheltered;   /* oldest first */
    uint16_t *sheltered_at;  /* by page: `arrivals` at the time; NULL if nothing is sheltered */
    uint16_t arrivals, shelter_arrivals;
};

struct policy *policy_create(struct arena *arena, const struct policy_type *type,
                             const struct policy_config *config)
{
    struct policy *policy = ARENA_NEW(arena, struct policy, 1);
    if (!policy)
        return NULL;
    policy->type = *type;
    policy->held = ARENA_NEW(arena, bool, config->pages);
    policy->marks = ARENA_NEW(arena, struct page_marks, config->pages);
    policy->links = ARENA_NEW(arena, struct link, config->pages);
    if (policy_has_probation(type))
        policy->sheltered_at = ARENA_NEW(arena, uint16_t, config->pages);
    policy->shelter_arrivals = config->pages / 2; /* the most that a prefetch may take */
    if (!arena->exhausted)
        policy->state = type->create(arena, config, policy->held);
    return policy->state && !arena->exhausted ? policy : NULL;
}

static inline void clear_evict_first(struct policy *policy, uint32_t page)
{
    if (!policy->marks[page].evict_first)
        return;
    policy->marks[page].evict_first = false;
    if (!policy->held[page])
        list_remove(&policy->evict_first, policy->links, page);
}

static void update_held(struct policy *policy, uint32_t page)
{
    policy->held[page] = policy->marks[page].held || policy->marks[page].sheltered;
    if (!policy->held[page] && policy->type.release)
        policy->type.release(policy->state, page);
}

RARELY static void leave_shelter(struct policy *policy, uint32_t page)
{
    policy->marks[page].sheltered = false;
    list_remove(&policy->sheltered, policy->links, page);
    update_held(policy, page);
}

static inline void end_shelter(struct policy *policy, uint32_t page)
{
    if (policy->marks[page].sheltered)
        leave_shelter(policy, page);
}

RARELY static void shelter(struct policy *policy, uint32_t page)
{
    policy->marks[page].sheltered = policy->held[page] = true;
    policy->sheltered_at[page] = policy->arrivals;
    list_push_last(&policy->sheltered, policy->links, page);
}

RARELY static void note_arrival(struct policy *policy, uint32_t page, bool prefetch)
{
    policy->arrivals++;
    while (policy->sheltered.count &&
           (uint16_t)(policy->arrivals - policy->sheltered_at[policy->sheltered.first]) >
               policy->shelter_arrivals)
        end_shelter(policy, policy->sheltered.first);
    if (prefetch)
        shelter(policy, page);
}

PAGE_LOOP void policy_insert(struct policy *policy, uint32_t page, const struct page_access *access)
{
    policy->held[page] = false;
    policy->marks[page] = (struct page_marks){.wanted = !access->prefetch};
    policy->type.insert(policy->state, page, access);
    if (policy->sheltered_at)
        note_arrival(policy, page, access->prefetch);
}

PAGE_LOOP void policy_insert_written(struct policy *policy, uint32_t page, uint64_t tag)
{
    struct page_access access = {.tag = tag, .prefetch = true};
    policy->held[page] = false;
    policy->marks[page] = (struct page_marks){.wanted = true, .held = true};
    policy->type.insert(policy->state, page, &access);
    if (policy->sheltered_at)
        note_arrival(policy, page, false);
    access.prefetch = false;
    if (policy->type.use)
        policy->type.use(policy->state, page, &access, false);
    policy->held[page] = true;
}

PAGE_LOOP void policy_use(struct policy *policy, uint32_t page, const struct page_access *access)
{
    bool repeat = policy->marks[page].wanted && !access->prefetch;
    policy->marks[page].wanted |= !access->prefetch;
    clear_evict_first(policy, page);
    if (policy->sheltered_at) {
        end_shelter(policy, page);
        if (access->prefetch)
            shelter(policy, page);
    }
    if (policy->type.use)
        policy->type.use(policy->state, page, access, repeat);
}

void policy_observe(struct policy *policy, uint64_t access_ns)
{
    if (policy->type.observe)
        policy->type.observe(policy->state, access_ns);
}

void policy_fetched(struct policy *policy, uint32_t page, uint64_t access_ns)
{
    if (policy->type.fetched)
        policy->type.fetched(policy->state, page, access_ns);
}

PAGE_LOOP void policy_hold(struct policy *policy, uint32_t page, bool held)
{
    if (policy->marks[page].held == held)
        return;
    policy->marks[page].held = held;
    if (policy->marks[page].evict_first && held)
        list_remove(&policy->evict_first, policy->links, page);
    else if (policy->marks[page].evict_first)
        list_push_last(&policy->evict_first, policy->links, page);
    update_held(policy, page);
}

PAGE_LOOP void policy_demote(struct policy *policy, uint32_t page)
{
    end_shelter(policy, page);
    if (!policy->marks[page].evict_first && !policy->held[page])
        list_push_last(&policy->evict_first, policy->links, page);
    policy->marks[page].evict_first = true;
}

bool policy_is_demoted(const struct policy *policy, uint32_t page)
{
    return policy->marks[page].evict_first;
}

PAGE_LOOP uint32_t policy_victim(struct policy *policy)
{
    if (policy->evict_first.count)
        return policy->evict_first.first;
    uint32_t page;
    while ((page = policy->type.victim(policy->state)) == NO_PAGE && policy->sheltered.count)
        end_shelter(policy, policy->sheltered.first);
    return page;
}

/* A demoted page was not the policy's choice, so the policy is not told that it was evicted. */
PAGE_LOOP void policy_evict(struct policy *policy, uint32_t page)
{
    end_shelter(policy, page);
    bool chosen = !policy->marks[page].evict_first;
    clear_evict_first(policy, page);
    policy->type.remove(policy->state, page, chosen);
}

void policy_forget(struct policy *policy, uint32_t page)
{
    clear_evict_first(policy, page);
    end_shelter(policy, page);
    policy->type.remove(policy->state, page, false);
}
