/* Generates the requests of each synthetic workload. */
#include "trace/workloads.h"

#include <math.h>

#include "base/units.h"

#define KIB UINT64_C(1024)
#define MIB (1024 * KIB)
#define GIB (1024 * MIB)

/* In (0, 1). */
static double uniform(struct random *random)
{
    return ((double)(random_next(random) >> 12) + 0.5) * 0x1p-52;
}

/* Advances the clock by an exponential time. Its mean is given in mean gaps of the workload. */
static void wait_gaps(struct workload *workload, double gaps)
{
    double mean_ns = gaps * NS_PER_S / (double)workload->parameters.rate;
    workload->now_ns += (uint64_t)(-log(uniform(&workload->random)) * mean_ns);
}

static uint64_t slots(const struct workload *workload)
{
    return workload->parameters.span_bytes / workload->parameters.size_bytes;
}

static void request_slot(struct workload *workload, uint64_t slot, struct event *event)
{
    bool read = random_percent(&workload->random, (unsigned)workload->parameters.reads);
    event->op = read ? COMMAND_READ : COMMAND_WRITE;
    event->bytes = workload->parameters.size_bytes;
    event->offset_bytes = slot * event->bytes;
}

static void make_random(struct workload *workload, struct event *event)
{
    wait_gaps(workload, 1);
    request_slot(workload, random_below(&workload->random, slots(workload)), event);
}

/* The streams start evenly spaced, and take turns. */
static void make_sequential(struct workload *workload, struct event *event)
{
    uint64_t streams = workload->parameters.streams;
    uint64_t start = slots(workload) / streams * (workload->made % streams);
    wait_gaps(workload, 1);
    request_slot(workload, (start + workload->made / streams) % slots(workload), event);
}

/* The area under x^-skew from 1 to x, and its inverse. */
static double area_to(double x, double skew)
{
    return skew == 1 ? log(x) : expm1((1 - skew) * log(x)) / (1 - skew);
}

static double point_of(double area, double skew)
{
    return exp(skew == 1 ? area : log1p((1 - skew) * area) / (1 - skew));
}

/* A rank from 0, by Hörmann and Derflinger's rejection-inversion: exact, and with no table. */
static uint64_t zipf_rank(struct random *random, uint64_t ranks, double skew)
{
    double low = area_to(1.5, skew) - 1, high = area_to((double)ranks + 0.5, skew);
    for (;;) {
        double area = low + uniform(random) * (high - low);
        double rank = fmin(fmax(round(point_of(area, skew)), 1), (double)ranks);
        if (area >= area_to(rank + 0.5, skew) - pow(rank, -skew))
            return (uint64_t)rank - 1;
    }
}

/* Spreads ranks over the slots, one to one, since the prime is larger than any number of slots. */
static uint64_t scatter(uint64_t rank, uint64_t slot_count)
{
    return (uint64_t)((__uint128_t)(rank + 1) * UINT64_C(11400714819323198549) % slot_count);
}

static void make_zipf(struct workload *workload, struct event *event)
{
    double skew = (double)workload->parameters.skew / 1000;
    uint64_t rank = zipf_rank(&workload->random, slots(workload), skew);
    wait_gaps(workload, 1);
    request_slot(workload, scatter(rank, slots(workload)), event);
}

/* Bursts at ten times the mean rate, each within its own sixteenth of the span, and then quiet. */
static void make_bursty(struct workload *workload, struct event *event)
{
    uint64_t region = slots(workload) / 16 + 1;
    if (workload->left == 0) {
        workload->left = workload->parameters.burst;
        workload->positions[0] = random_below(&workload->random, slots(workload));
        if (workload->made > 0)
            workload->now_ns += workload->left * (NS_PER_S / 10 * 9) / workload->parameters.rate;
    }
    workload->left--;
    wait_gaps(workload, 0.1);
    uint64_t slot = workload->positions[0] + random_below(&workload->random, region);
    request_slot(workload, slot % slots(workload), event);
}

enum activity { LAUNCH, PLAY, BROWSE, SAVE, JOURNAL };
enum { AT_ACTIVITY, AT_JOURNAL };

#define DESKTOP_BLOCK (4 * KIB)

static uint64_t desktop_place(const struct workload *workload, uint64_t thing)
{
    return scatter(thing, workload->parameters.span_bytes / DESKTOP_BLOCK) * DESKTOP_BLOCK;
}

/* Popular things are used again, and in the same way each time. */
static void begin_activity(struct workload *workload)
{
    static const struct {
        unsigned percent, things, longest;
    } activities[] = {
        [LAUNCH] = {25, 40, 60}, [PLAY] = {10, 2000, 120}, [BROWSE] = {30, 8, 16},
        [SAVE] = {15, 200, 24},  [JOURNAL] = {20, 1, 6},
    };
    unsigned activity = 0;
    for (uint64_t draw = random_below(&workload->random, 100);
         draw >= activities[activity].percent;)
        draw -= activities[activity++].percent;
    uint64_t thing = zipf_rank(&workload->random, activities[activity].things, 1) * 8 + activity;

    wait_gaps(workload, 0.6 * (double)workload->length);
    workload->activity = activity;
    workload->script = (struct random){thing};
    workload->length = 2 + random_below(&workload->script, activities[activity].longest);
    workload->left = workload->length;
    workload->positions[AT_ACTIVITY] = desktop_place(workload, thing);
}

static void step_activity(struct workload *workload, struct event *event)
{
    uint64_t *position = &workload->positions[AT_ACTIVITY];
    event->op = workload->activity >= SAVE ? COMMAND_WRITE : COMMAND_READ;
    event->bytes = DESKTOP_BLOCK;
    switch ((enum activity)workload->activity) {
    case LAUNCH: /* short runs, with skips between them */
        event->bytes <<= random_below(&workload->script, 4);
        if (random_percent(&workload->script, 35))
            *position += random_below(&workload->script, 512) * DESKTOP_BLOCK;
        break;
    case PLAY:
        event->bytes = 64 * KIB;
        break;
    case BROWSE: /* a small table of metadata, read at random */
        event->offset_bytes = *position + random_below(&workload->random, 128) * DESKTOP_BLOCK;
        return;
    case SAVE:
        event->bytes = 32 * KIB;
        break;
    case JOURNAL: /* a ring; now and then its last block is a commit */
        position = &workload->positions[AT_JOURNAL];
        *position %= 32 * MIB;
        event->flush_first = workload->left == 1 && random_percent(&workload->random, 25);
        break;
    }
    event->offset_bytes = *position;
    *position += event->bytes;
}

static void make_desktop(struct workload *workload, struct event *event)
{
    if (workload->left == 0)
        begin_activity(workload);
    wait_gaps(workload, 0.4);
    step_activity(workload, event);
    workload->left--;

    uint64_t blocks = (workload->parameters.span_bytes - event->bytes) / DESKTOP_BLOCK + 1;
    event->offset_bytes = event->offset_bytes / DESKTOP_BLOCK % blocks * DESKTOP_BLOCK;
}

#define COMMON "requests seed rate span"

const struct workload_kind workload_kinds[] = {
    {"random",
     COMMON " reads size",
     {.requests = 5000, .rate = 50, .reads = 67, .size_bytes = 4 * KIB, .span_bytes = 8 * GIB},
     make_random},
    {"sequential",
     COMMON " reads size streams",
     {.requests = 5000,
      .rate = 200,
      .reads = 100,
      .size_bytes = 64 * KIB,
      .span_bytes = 8 * GIB,
      .streams = 1},
     make_sequential},
    {"zipf",
     COMMON " reads size skew",
     {.requests = 20000,
      .rate = 80,
      .reads = 80,
      .size_bytes = 4 * KIB,
      .span_bytes = GIB,
      .skew = 1000},
     make_zipf},
    {"desktop",
     COMMON,
     {.requests = 10000, .rate = 80, .size_bytes = 64 * KIB, .span_bytes = 8 * GIB},
     make_desktop},
    {"bursty",
     COMMON " reads size burst",
     {.requests = 8000,
      .rate = 50,
      .reads = 10,
      .size_bytes = 16 * KIB,
      .span_bytes = 8 * GIB,
      .burst = 400},
     make_bursty},
    {0},
};
