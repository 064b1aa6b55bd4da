// Runs the fused cycle in a quarter of the instructions, by having a copy of it for each common
// kind of cycle. It is C++, and part of verilated_core.cpp.
//
// A kind is one value of the control registers. Its copy first gives them the values that they
// already hold, so the compiler can remove all that those values rule out. Whatever the RTL means
// by them, no kind can change a result: one that never occurs only wastes its copy.
#ifndef PLATTER_ENGINE_FUSED_KINDS_H
#define PLATTER_ENGINE_FUSED_KINDS_H

#define REGISTER(module, name) root->platter_cache__DOT__##module##__DOT__##name

// Each register, the place of its field in a kind, and the field's width.
#define CONTROL_REGISTERS(EACH)                                                                    \
    EACH(REGISTER(dispatch, state_q), DISPATCH, 8)                                                 \
    EACH(REGISTER(full_rate__DOT__sequencer, state_q), SEQUENCER, 8)                               \
    EACH(REGISTER(operator, state_q), OPERATOR, 8)                                                 \
    EACH(REGISTER(lookup, state_q), TABLE, 8)                                                      \
    EACH(REGISTER(lookup__DOT__chains, busy_q), STAGES, 8)                                         \
    EACH(REGISTER(lookup__DOT__chains, again4_q), FLAGS + 0, 3)                                    \
    EACH(REGISTER(lookup, walked), FLAGS + 3, 3)                                                   \
    EACH(REGISTER(lookup, link_q), FLAGS + 6, 3)                                                   \
    EACH(REGISTER(lookup, unlink_q), FLAGS + 9, 3)                                                 \
    EACH(REGISTER(lookup, update_q), FLAGS + 12, 3)                                                \
    EACH(REGISTER(lookup, refused_q), FLAGS + 15, 3)                                               \
    EACH(root->platter_cache__DOT__read, FLAGS + 18, 3)                                            \
    EACH(root->platter_cache__DOT__write, FLAGS + 21, 3)

// Each register that has one value in every kind, and that value.
#define RESTING_REGISTERS(EACH)                                                                    \
    EACH(REGISTER(counters, probes_q), 0)                                                          \
    EACH(REGISTER(counters, clearing_q), 0)                                                        \
    EACH(REGISTER(counters, adding_q), 0)                                                          \
    EACH(REGISTER(lookup, scan_seen_q), 0)                                                         \
    EACH(REGISTER(lookup, scan_last_q), 0)                                                         \
    EACH(REGISTER(full_rate__DOT__marks, cleared_q), 1u << PAGE_BITS)

// The same for the inputs.
#define RESTING_INPUTS(EACH)                                                                       \
    EACH(in.reset, false)                                                                          \
    EACH(in.probe, 0)                                                                              \
    EACH(in.probe_valid, false)                                                                    \
    EACH(in.command_valid, false)                                                                  \
    EACH(in.b_ready, true)                                                                         \
    EACH(in.r_ready, true)                                                                         \
    EACH(in.transfer_ready, true)                                                                  \
    EACH(in.completion_ready, true)                                                                \
    EACH(in.medium_ready, true)

#define DIFFERS(name, value)      | ((name) ^ (value))
#define ASSIGN(name, value)       (name) = (value);
#define PACK(name, place, bits)   | Kind{name} << (place)
#define UNPACK(name, place, bits) (name) = KIND >> (place) & ((1u << (bits)) - 1);

namespace fused
{

using Kind = uint64_t;

enum Field { DISPATCH = 0, SEQUENCER = 8, OPERATOR = 16, TABLE = 24, STAGES = 32, FLAGS = 40 };

// The states, as the modules number them. An idle module adds nothing to a kind.
constexpr Kind PLAN = 1, ASK = 2, WAIT = 3, SERVE = 4, HAND_OVER = 5, RECALL = 6, LOAD = 7;
constexpr Kind RUN_TURN = 1 << SEQUENCER, RUN_ASK = 2 << SEQUENCER, RUN_WAIT = 3 << SEQUENCER,
               RUN_SEND = 4 << SEQUENCER, RUN_MOVE = 5 << SEQUENCER;
constexpr Kind OP_ASK = 1 << OPERATOR, OP_WAIT = 2 << OPERATOR, OP_PAUSE = 3 << OPERATOR;
constexpr Kind OPEN = 2 << TABLE, WALKING = 4 << TABLE, DECIDING = 8 << TABLE,
               ANSWERING = 32 << TABLE;
constexpr Kind STAGE_1 = Kind{1} << STAGES, STAGE_2 = STAGE_1 << 1, STAGE_3 = STAGE_1 << 2;
constexpr Kind AGAIN = Kind{1} << FLAGS, WALKED = AGAIN << 3, LINK = AGAIN << 6,
               UNLINK = AGAIN << 9, UPDATE = AGAIN << 12, READ = AGAIN << 18, WRITE = AGAIN << 21;

// Each of these lists the kinds of one activity, while the rest of the core is as `k` says.
#define WALK(k)     (k) | STAGE_1, (k) | STAGE_2, (k) | STAGE_3, (k) | WALKED
#define CHANGE(k)   WALK((k) | WALKING), (k) | DECIDING
#define ACCESSES(k) (k) | OPEN, (k) | OPEN | READ, (k) | OPEN | WRITE
#define READ_PAGE(k)                                                                               \
    (k) | OPEN | ASK, WALK((k) | OPEN | WAIT), (k) | OPEN | SERVE, (k) | OPEN | HAND_OVER
#define RUN_PAGE(k)                                                                                \
    (k) | OPEN | RUN_TURN, (k) | OPEN | RUN_ASK, (k) | OPEN | RUN_SEND, (k) | OPEN | RUN_MOVE,     \
        CHANGE((k) | RUN_WAIT), (k) | RUN_WAIT | ANSWERING | UPDATE,                               \
        (k) | RUN_WAIT | ANSWERING | UPDATE | LINK

constexpr Kind KINDS[] = {
    ACCESSES(0),
#if !QUICK_BUILD
    ACCESSES(PLAN),

    // Dispatch reads a page, alone or between the sequencer's turns, or writes a new one.
    READ_PAGE(0),
    READ_PAGE(RUN_TURN),
    CHANGE(WAIT),
    WAIT | ANSWERING | UPDATE | LINK,

    // The sequencer moves a page, alone or while dispatch takes up a command that waited for it.
    RUN_PAGE(0),
    RUN_PAGE(PLAN),
    RUN_WAIT | WALKING | AGAIN,
    RUN_ASK | OPEN | WRITE,
    RUN_ASK | OPEN | RECALL,
    RUN_WAIT | WALKING | STAGE_1 | LOAD,
    RUN_MOVE | OPEN | ASK,

    // The firmware looks a page up, or evicts one.
    OP_ASK | OPEN,
    OP_PAUSE | OPEN,
    WALK(OP_WAIT | OPEN),
    CHANGE(OP_WAIT),
    OP_WAIT | WALKING | AGAIN,
    OP_WAIT | ANSWERING | UPDATE | UNLINK,
#endif
};

// A copy of the cycle. It returns the copy that suits the next one.
struct Cycle {
    Cycle (*run)(Root *, const core_inputs &, core_outputs &);
};

// A hash table of the kinds, with a multiplier under which none collide.
constexpr unsigned PLACE_BITS = 10;

struct Place {
    Kind kind;
    Cycle cycle;
} places[1 << PLACE_BITS];

constexpr unsigned place_of(Kind kind, uint64_t multiplier)
{
    return kind * multiplier >> (64 - PLACE_BITS);
}

constexpr uint64_t find_multiplier()
{
    constexpr uint64_t GOLDEN = 0x9e3779b97f4a7c15;
    for (uint64_t multiplier = GOLDEN;; multiplier *= GOLDEN) {
        bool taken[1 << PLACE_BITS] = {}, collides = false;
        for (Kind kind : KINDS) {
            collides |= taken[place_of(kind, multiplier)];
            taken[place_of(kind, multiplier)] = true;
        }
        if (!collides)
            return multiplier;
    }
}

constexpr uint64_t MULTIPLIER = find_multiplier();

Cycle any_cycle(Root *root, const core_inputs &in, core_outputs &out);

VL_ATTR_ALWINLINE Cycle cycle(Root *root, const core_inputs &in, core_outputs &out)
{
    Wires wires{};
    drive(wires, in);
    settle(root, wires);
    clock_edge(root, wires);
    sample(wires, out);
    if (0 RESTING_REGISTERS(DIFFERS))
        return {any_cycle};
    const Kind kind = 0 CONTROL_REGISTERS(PACK);
    const Place &place = places[place_of(kind, MULTIPLIER)];
    return place.kind == kind ? place.cycle : Cycle{any_cycle};
}

__attribute__((flatten)) Cycle any_cycle(Root *__restrict root, const core_inputs &__restrict in,
                                         core_outputs &__restrict out)
{
    return cycle(root, in, out);
}

// What all kinds share is simplified once, which shortens the build.
VL_ATTR_ALWINLINE Cycle resting_cycle(Root *root, core_inputs in, core_outputs &out)
{
    RESTING_INPUTS(ASSIGN)
    RESTING_REGISTERS(ASSIGN)
    return cycle(root, in, out);
}

template <Kind KIND>
__attribute__((flatten)) Cycle cycle_of(Root *__restrict root, const core_inputs &__restrict in,
                                        core_outputs &__restrict out)
{
    CONTROL_REGISTERS(UNPACK)
    return resting_cycle(root, in, out);
}

template <size_t... I> bool fill_places(std::index_sequence<I...>)
{
    for (Place &place : places)
        place.cycle = {any_cycle};
    ((places[place_of(KINDS[I], MULTIPLIER)] = {KINDS[I], {cycle_of<KINDS[I]>}}), ...);
    return true;
}

const bool places_filled = fill_places(std::make_index_sequence<std::size(KINDS)>());

struct Clock {
    Cycle next = {any_cycle};

    void tick(Root *root, const core_inputs &in, core_outputs &out)
    {
        next = (0 RESTING_INPUTS(DIFFERS) ? any_cycle : next.run)(root, in, out);
    }
};

} // namespace fused

#endif
