/* Striping: consecutive units of an address space are dealt out to members in turn. */
#ifndef PLATTER_DEVICE_STRIPE_H
#define PLATTER_DEVICE_STRIPE_H

#include "interface/command.h"

struct stripe {
    uint32_t unit_sectors;
    uint32_t members;
};

struct stripe_place {
    uint32_t member;
    uint64_t lba;
    uint32_t sectors; /* from there to the end of the unit */
};

static inline struct stripe_place stripe_locate(struct stripe stripe, uint64_t lba)
{
    uint64_t unit = lba / stripe.unit_sectors;
    uint32_t offset = lba % stripe.unit_sectors;
    return (struct stripe_place){unit % stripe.members,
                                 unit / stripe.members * stripe.unit_sectors + offset,
                                 stripe.unit_sectors - offset};
}

/* The inverse of stripe_locate. */
static inline uint64_t stripe_address(struct stripe stripe, uint32_t member, uint64_t member_lba)
{
    uint64_t unit = member_lba / stripe.unit_sectors * stripe.members + member;
    return unit * stripe.unit_sectors + member_lba % stripe.unit_sectors;
}

/*
 * How many of the sectors below `lba` lie on the member. Its share of any range is therefore one
 * run, between the values for the range's two ends.
 */
static inline uint64_t stripe_share_below(struct stripe stripe, uint32_t member, uint64_t lba)
{
    struct stripe_place place = stripe_locate(stripe, lba);
    uint64_t row = place.lba - place.lba % stripe.unit_sectors;
    if (member == place.member)
        return place.lba;
    return member < place.member ? row + stripe.unit_sectors : row;
}

/* The capacity of a stripe over equal members: whole rows of units, up to the largest LBA. */
static inline uint64_t stripe_capacity(struct stripe stripe, uint64_t member_sectors)
{
    uint64_t row = (uint64_t)stripe.unit_sectors * stripe.members;
    uint64_t sectors = member_sectors / stripe.unit_sectors * row, limit = UINT64_C(1) << LBA_BITS;
    return sectors > limit ? limit - limit % row : sectors;
}

#endif
