#include "predictor/predictor.h"

void predictor_init(struct predictor *predictor, const struct profile *profile)
{
    predictor->profile = profile;
    history_init(&predictor->history, profile->cache_sectors);
}

void predictor_free(struct predictor *predictor)
{
    history_free(&predictor->history);
}

enum request_outcome predictor_decide(const struct predictor *predictor, uint64_t lba,
                                      uint64_t sectors)
{
    uint64_t reach = history_reach(&predictor->history, lba, lba + sectors);
    return reach == lba ? REQUEST_MISS : reach < lba + sectors ? REQUEST_PARTIAL : REQUEST_HIT;
}

static void learn_read(struct predictor *predictor, const struct observation *seen)
{
    const struct profile *profile = predictor->profile;
    struct history *history = &predictor->history;
    uint64_t end = seen->lba + seen->sectors;
    bool slow = seen->response_ns > profile_threshold_ns(profile, seen->sectors);
    bool expected = predictor_decide(predictor, seen->lba, seen->sectors) == REQUEST_HIT;

    /* The pair wrongly promised a hit here, so forget the rest of it too. */
    if (slow && expected)
        history_forget(history, seen->lba, history_pair_end(history, end - 1));
    history_add(history, seen->lba,
                end +
                    (slow || !expected || profile->follows_hits ? profile->lookahead_sectors : 0));
}

void predictor_learn(struct predictor *predictor, const struct observation *seen)
{
    if (seen->op == COMMAND_READ)
        learn_read(predictor, seen);
    else if (seen->op == COMMAND_WRITE)
        history_add(&predictor->history, seen->lba, seen->lba + seen->sectors);
    else if (seen->op == COMMAND_DISCARD)
        history_forget(&predictor->history, seen->lba, seen->lba + seen->sectors);
}
