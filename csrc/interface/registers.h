/* Generated from rtl/core/registers.toml by `make registers`. */
#ifndef PLATTER_INTERFACE_REGISTERS_H
#define PLATTER_INTERFACE_REGISTERS_H

/* clang-format off */
#define FIELD_GET(field, word) ((word) >> field##_SHIFT & field##_MASK)
#define FIELD_PUT(field, value) (((value) & field##_MASK) << field##_SHIFT)

#define CORE_MAGIC 0x504cu /* Marks a Platter core */
#define CORE_MAP_VERSION 0x1u /* Of this register map */
#define CORE_REGION_SHIFT 0xbu /* An LBA's guard region is its five bits from this one up */

enum core_op {
    OP_LOOKUP, /* Find the tag */
    OP_INSERT, /* Find the tag, or link `PAGE` to it with empty bitmaps */
    OP_WRITE, /* As INSERT, then make the sectors valid and dirty */
    OP_FILL, /* Make the sectors valid */
    OP_CLEAN, /* Make the sectors not dirty */
    OP_DISCARD, /* Make the sectors neither valid nor dirty */
    OP_UNLINK, /* Take the tag's page out of the table */
    OP_FIND_DIRTY, /* Find the first dirty page among the 32 from `PAGE` on */
    OP_TRANSFER, /* Queue a descriptor for the sectors of `PAGE`, with the flags in `TRANSFER` */
    OP_RECLAIM, /* Take a page back from the free-page queue */
    OP_FILL_RUN, /* Have the sequencer fill the tag's page and `PAGE` more, from sector `FIRST` of the first to just before sector `COUNT` of the last */
    OP_DESTAGE_RUN, /* Have it destage the dirty sectors of such a range */
    OP_EVICT_RUN, /* Unlink `PAGE` pages from the tag on, into the free-page queue. The tag register follows */
    OP_UNMARK, /* Take the mark off the page that has had one longest */
};

enum core_outcome {
    OUTCOME_ABSENT, /* There is no such tag, dirty page, free page or marked page */
    OUTCOME_DONE, /* Found, and changed as asked */
    OUTCOME_INSERTED, /* The tag was absent, and now has the offered page */
    OUTCOME_REFUSED, /* Nothing was changed */
};

enum core_kind {
    KIND_NONE, /* The queue is empty */
    KIND_HIT, /* Hardware served a read from `PAGE` */
    KIND_WRITTEN, /* Hardware wrote to `PAGE`, which was in the table */
    KIND_TAKEN, /* Hardware took `PAGE` from the free-page queue and wrote to it */
    KIND_HANDOVER, /* The rest of the command is the firmware's */
    KIND_STALLED, /* A command that was resumed can go no further, and waits again */
    KIND_MOVED, /* The sequencer has finished with `PAGE` */
    KIND_MARKED, /* The queue is empty, but some page is marked */
};

#define REG_ID 0x00u
#define ID_VERSION_SHIFT 0
#define ID_VERSION_MASK 0xffffu
#define ID_MAGIC_SHIFT 16
#define ID_MAGIC_MASK 0xffffu

#define REG_GEOMETRY 0x04u
#define GEOMETRY_LAST_PAGE_SHIFT 0
#define GEOMETRY_LAST_PAGE_MASK 0xffffu
#define GEOMETRY_INDEX_BITS_SHIFT 16
#define GEOMETRY_INDEX_BITS_MASK 0x7u
#define GEOMETRY_HASH_BITS_SHIFT 20
#define GEOMETRY_HASH_BITS_MASK 0x1fu
#define GEOMETRY_HASH_MIX_SHIFT 28
#define GEOMETRY_HASH_MIX_MASK 0x1u
#define GEOMETRY_SEQUENCER_SHIFT 29
#define GEOMETRY_SEQUENCER_MASK 0x1u

#define REG_DEPTHS 0x08u
#define DEPTHS_EVENTS_SHIFT 0
#define DEPTHS_EVENTS_MASK 0xffu
#define DEPTHS_FREE_SHIFT 8
#define DEPTHS_FREE_MASK 0xffu
#define DEPTHS_TRANSFERS_SHIFT 16
#define DEPTHS_TRANSFERS_MASK 0xffu
#define DEPTHS_CHAIN_SHIFT 24
#define DEPTHS_CHAIN_MASK 0xffu

#define REG_CONTROL 0x0cu
#define CONTROL_READS_SHIFT 0
#define CONTROL_READS_MASK 0x1u
#define CONTROL_WRITES_SHIFT 1
#define CONTROL_WRITES_MASK 0x1u
#define CONTROL_WAKE_SHIFT 2
#define CONTROL_WAKE_MASK 0x1u
#define CONTROL_RUNS_SHIFT 3
#define CONTROL_RUNS_MASK 0x1u

#define REG_STATUS 0x10u
#define STATUS_EVENTS_SHIFT 0
#define STATUS_EVENTS_MASK 0xffu
#define STATUS_FREE_SHIFT 8
#define STATUS_FREE_MASK 0xffu
#define STATUS_TRANSFERS_SHIFT 16
#define STATUS_TRANSFERS_MASK 0xffu
#define STATUS_RETIRED_SHIFT 24
#define STATUS_RETIRED_MASK 0x1u

#define REG_GUARD_READS 0x14u

#define REG_GUARD_WRITES 0x18u

#define REG_LIMIT_LOW 0x1cu

#define REG_LIMIT_HIGH 0x20u

#define REG_TAG_LOW 0x24u

#define REG_TAG_HIGH 0x28u

#define REG_TRANSFER 0x2cu
#define TRANSFER_ID_SHIFT 0
#define TRANSFER_ID_MASK 0x1fu
#define TRANSFER_WRITE_SHIFT 5
#define TRANSFER_WRITE_MASK 0x1u
#define TRANSFER_LAST_SHIFT 6
#define TRANSFER_LAST_MASK 0x1u
#define TRANSFER_STATUS_SHIFT 8
#define TRANSFER_STATUS_MASK 0x3u

#define REG_OP 0x30u
#define OP_PAGE_SHIFT 0
#define OP_PAGE_MASK 0xffffu
#define OP_FIRST_SHIFT 16
#define OP_FIRST_MASK 0x1fu
#define OP_COUNT_SHIFT 21
#define OP_COUNT_MASK 0x3fu
#define OP_LOCK_SHIFT 27
#define OP_LOCK_MASK 0x1u
#define OP_CODE_SHIFT 28
#define OP_CODE_MASK 0xfu

#define REG_RESULT 0x34u
#define RESULT_PAGE_SHIFT 0
#define RESULT_PAGE_MASK 0xffffu
#define RESULT_OUTCOME_SHIFT 16
#define RESULT_OUTCOME_MASK 0x3u
#define RESULT_LOCKED_SHIFT 18
#define RESULT_LOCKED_MASK 0x1u

#define REG_RESULT_VALID 0x38u

#define REG_RESULT_DIRTY 0x3cu

#define REG_FREE 0x40u
#define FREE_PAGE_SHIFT 0
#define FREE_PAGE_MASK 0xffffu

#define REG_EVENT 0x44u
#define EVENT_PAGE_SHIFT 0
#define EVENT_PAGE_MASK 0xffffu
#define EVENT_KIND_SHIFT 16
#define EVENT_KIND_MASK 0x7u
#define EVENT_FIRST_SHIFT 19
#define EVENT_FIRST_MASK 0x1u
#define EVENT_ID_SHIFT 20
#define EVENT_ID_MASK 0x1fu
#define EVENT_OP_SHIFT 25
#define EVENT_OP_MASK 0x7u
#define EVENT_FUA_SHIFT 28
#define EVENT_FUA_MASK 0x1u
#define EVENT_HINT_SHIFT 29
#define EVENT_HINT_MASK 0x7u
#define EVENT_TAKEN_SHIFT 20
#define EVENT_TAKEN_MASK 0x1u
#define EVENT_LAST_SHIFT 21
#define EVENT_LAST_MASK 0x1u
#define EVENT_FAILED_SHIFT 22
#define EVENT_FAILED_MASK 0x1u
#define EVENT_REFUSED_SHIFT 23
#define EVENT_REFUSED_MASK 0x1u

#define REG_EVENT_LBA_LOW 0x48u

#define REG_EVENT_LBA_HIGH 0x4cu

#define REG_EVENT_SECTORS 0x50u

#define REG_RESUME 0x54u

#define REG_ALLOWANCE 0x58u
#define ALLOWANCE_TAKES_SHIFT 0
#define ALLOWANCE_TAKES_MASK 0xffu

#define REG_EVENT_MOVED 0x5cu

#define REG_READ_HITS 0x60u

#define REG_CACHED_WRITES 0x64u

#define REG_HANDOVERS 0x68u

#define REG_PROBE_CYCLES 0x6cu

#define REG_DISPATCH_CYCLES 0x70u

#define REG_HISTOGRAM 0x80u
#define HISTOGRAM_WORDS 32u
/* clang-format on */

#endif
