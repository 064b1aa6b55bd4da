/* Passes each timing call to the inner medium. */
#include "device/medium_shell.h"

#include <stddef.h>

static bool is_free(void *context, uint64_t lba, bool write)
{
    const struct medium *inner = context;
    return inner->ops->is_free(inner->context, lba, write);
}

static uint64_t access_ns(void *context, uint64_t now_ns, uint64_t lba, bool write)
{
    const struct medium *inner = context;
    return inner->ops->access_ns(inner->context, now_ns, lba, write);
}

static uint64_t seek_ns(void *context, uint64_t lba)
{
    const struct medium *inner = context;
    return inner->ops->seek_ns(inner->context, lba);
}

static void start_job(void *context, uint64_t now_ns, struct medium_job *job)
{
    const struct medium *inner = context;
    inner->ops->start(inner->context, now_ns, job);
}

static void poll_job(void *context, uint64_t now_ns, struct medium_job *job)
{
    const struct medium *inner = context;
    inner->ops->poll(inner->context, now_ns, job);
}

static void stop_job(void *context, uint64_t now_ns, struct medium_job *job)
{
    const struct medium *inner = context;
    inner->ops->stop(inner->context, now_ns, job);
}

static void locate(void *context, uint64_t lba, struct medium_place *place)
{
    const struct medium *inner = context;
    inner->ops->locate(inner->context, lba, place);
}

static uint32_t access_from(void *context, uint64_t now_ns, const struct medium_place *place,
                            bool write)
{
    const struct medium *inner = context;
    return inner->ops->access_from(inner->context, now_ns, place, write);
}

static uint64_t end_ns(void *context)
{
    const struct medium *inner = context;
    return inner->ops->end_ns(inner->context);
}

struct medium medium_shell(struct medium *inner, struct medium_ops *ops)
{
    *ops = (struct medium_ops){
        .is_free = is_free,
        .access_ns = access_ns,
        .seek_ns = seek_ns,
        .start = start_job,
        .poll = poll_job,
        .stop = stop_job,
        .locate = inner->ops->locate ? locate : NULL,
        .access_from = inner->ops->access_from ? access_from : NULL,
        .end_ns = inner->ops->end_ns ? end_ns : NULL,
    };
    struct medium shell = *inner;
    shell.ops = ops;
    shell.context = inner;
    return shell;
}
