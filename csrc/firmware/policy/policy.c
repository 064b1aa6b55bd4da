/* What is the same under every policy: holds, spent pages, and the first use of a prefetch. */
#include "firmware/policy/policy.h"

#include "firmware/lib/list.h"

struct page_marks {
    bool wanted; /* the host has asked for it */
    bool spent;
};

struct policy {
    const struct policy_type *type;
    void *state;
    bool *held;
    struct page_marks *marks;
    struct link *links;
    struct list spent; /* those that are not held */
};

struct policy *policy_create(struct arena *arena, const struct policy_type *type,
                             const struct policy_config *config)
{
    struct policy *policy = ARENA_NEW(arena, struct policy, 1);
    if (!policy)
        return NULL;
    policy->type = type;
    policy->held = ARENA_NEW(arena, bool, config->pages);
    policy->marks = ARENA_NEW(arena, struct page_marks, config->pages);
    policy->links = ARENA_NEW(arena, struct link, config->pages);
    if (!arena->exhausted)
        policy->state = type->create(arena, config, policy->held);
    return policy->state && !arena->exhausted ? policy : NULL;
}

static inline void clear_spent(struct policy *policy, uint32_t page)
{
    if (!policy->marks[page].spent)
        return;
    policy->marks[page].spent = false;
    if (!policy->held[page])
        list_remove(&policy->spent, policy->links, page);
}

void policy_insert(struct policy *policy, uint32_t page, const struct page_access *access)
{
    policy->held[page] = false;
    policy->marks[page].wanted = !access->prefetch;
    policy->type->insert(policy->state, page, access);
}

void policy_use(struct policy *policy, uint32_t page, const struct page_access *access)
{
    bool repeat = policy->marks[page].wanted && !access->prefetch;
    policy->marks[page].wanted |= !access->prefetch;
    clear_spent(policy, page);
    if (policy->type->use)
        policy->type->use(policy->state, page, access, repeat);
}

void policy_observe(struct policy *policy, uint64_t access_ns)
{
    if (policy->type->observe)
        policy->type->observe(policy->state, access_ns);
}

void policy_fetched(struct policy *policy, uint32_t page, uint64_t access_ns)
{
    if (policy->type->fetched)
        policy->type->fetched(policy->state, page, access_ns);
}

void policy_hold(struct policy *policy, uint32_t page, bool held)
{
    if (policy->held[page] == held)
        return;
    policy->held[page] = held;
    if (policy->marks[page].spent && held)
        list_remove(&policy->spent, policy->links, page);
    else if (policy->marks[page].spent)
        list_push_last(&policy->spent, policy->links, page);
    if (!held && policy->type->release)
        policy->type->release(policy->state, page);
}

void policy_demote(struct policy *policy, uint32_t page)
{
    if (!policy->marks[page].spent && !policy->held[page])
        list_push_last(&policy->spent, policy->links, page);
    policy->marks[page].spent = true;
}

uint32_t policy_victim(struct policy *policy)
{
    return policy->spent.count ? policy->spent.first : policy->type->victim(policy->state);
}

/* A spent page was not the policy's choice, so the policy learns nothing from its going. */
void policy_evict(struct policy *policy, uint32_t page)
{
    if (policy->marks[page].spent)
        policy_forget(policy, page);
    else
        policy->type->remove(policy->state, page, true);
}

void policy_forget(struct policy *policy, uint32_t page)
{
    clear_spent(policy, page);
    policy->type->remove(policy->state, page, false);
}
