// The clock and the host link of the Verilated system, behind the C interface of system.h.
// build-system.sh makes one shared library of it for each geometry.
#include <algorithm>

#include "Vsystem.h"
#include "Vsystem___024root.h"

extern "C" {
#include "board/map.h"
#include "engine/path/link_pacer.h"
#include "engine/soc/system.h"
#include "model/pins.h"
}

void Vsystem___024root___eval(Vsystem___024root *root);

namespace
{

constexpr int64_t CYCLE_PS = SOC_CYCLE_NS * INT64_C(1000);
constexpr unsigned RESET_CYCLES = 4;
constexpr unsigned BUSY_CYCLES_PER_RUN = 512;

// Once a load of the CPU's is kept waiting, its pipeline takes fewer cycles than this to fill.
constexpr unsigned STALLING_CYCLES = 8;

struct Context : VerilatedContext {
    Context()
    {
        threads(1);
        Verilated::threadContextp(this);
    }
};

struct System : soc_system {
    Context context;
    Vsystem top{&context, "platter"};
    link_pacer link{CYCLE_PS, 0, false, 0};
    beat_watch beats{};
    uint8_t offered_id = 0;
    bool roused = false;
    unsigned stalling = 0; // cycles for which the processor must still be clocked
    uint64_t unretired_cycles = 0;
    uint64_t marked_cycle = 0;
    uint8_t marked = UINT8_MAX;
    uint32_t starts_in_pass[SOC_REPEATED] = {};

    System() : soc_system{}
    {
        auto &words = top.rootp->platter_bare_system__DOT__processor__DOT__ram__DOT__words;
        static_assert(sizeof words == BOARD_CACHE);
        memory = reinterpret_cast<uint8_t *>(&words[0]);
        shortest_span_cycles = UINT64_MAX;
        top.eval_step();
    }

    // As in verilated_core.cpp, falling edges are left out where we know how.
    void rise(bool processor, bool controller)
    {
#if VERILATOR_VERSION_INTEGER + 0 == 5006000 // some builds leave it empty
        top.processor_clk_i = top.controller_clk_i = 1;
        top.rootp->__Vtrigrprev__TOP__processor_clk_i = !processor;
        top.rootp->__Vtrigrprev__TOP__controller_clk_i = !controller;
        Vsystem___024root___eval(top.rootp);
#else
        top.processor_clk_i = top.controller_clk_i = 0;
        top.eval_step();
        top.processor_clk_i = processor;
        top.controller_clk_i = controller;
        top.eval_step();
#endif
    }

    void reset()
    {
        for (bool level : {true, false}) {
            top.reset_i = level;
            for (unsigned i = 0; i < RESET_CYCLES; i++)
                rise(true, true);
        }
    }

    void offer(const command &command)
    {
        command_beat beat = command_to_beat(&command);
        top.command_i[0] = static_cast<uint32_t>(beat.low);
        top.command_i[1] = beat.low >> 32;
        top.command_i[2] = beat.high;
        top.offer_i = offering = true;
        offered_id = command.id;
    }

    void note_mark(uint32_t mark)
    {
        uint64_t span_cycles = awake_cycles - marked_cycle;
        marks[marked].cycles += span_cycles;
        marks[marked].spans++;
        shortest_span_cycles = std::min(shortest_span_cycles, span_cycles);
        uint32_t cost = mark % SOC_REPEATED;
        if (!(mark & CLOCK_MARK_ADDED)) {
            if (cost == 0) // the first operation of costs.h begins a pass
                std::fill(std::begin(starts_in_pass), std::end(starts_in_pass), 0);
            starts_in_pass[cost]++;
        }
        marked = cost + (starts_in_pass[cost] > 1 ? SOC_REPEATED : 0);
        marked_cycle = awake_cycles;
        marks[marked].samples += !(mark & CLOCK_MARK_ADDED);
    }

    // An instruction is billed for the cycles since the one before it retired.
    void watch_processor()
    {
        awake_cycles++;
        if (top.marks_o)
            note_mark(top.mark_o);
        if (!profile)
            return;
        unretired_cycles++;
        if (top.retires_o) {
            profile[top.pc_o % BOARD_CACHE / 4] += unretired_cycles;
            unretired_cycles = 0;
        }
    }

    // True if the host has something to act on.
    bool watch_host()
    {
        if (top.taken_o) {
            offering = false;
            passages[offered_id].accepted = cycle;
        }
        if (top.completed_o) {
            completed = true;
            completion = completion_from_beat(top.completion_o);
        }
        if (top.beat_moved_o || top.completed_o)
            last_transfer_awake_cycles = awake_cycles;
        return top.taken_o || top.completed_o;
    }

    uint64_t next_busy_cycle() const
    {
        uint64_t alarm_ns = top.alarm_ns_o, link_cycles = link_pacer_cycles_left(&link);
        return std::min(alarm_ns == UINT64_MAX ? SOC_NEVER : (alarm_ns - 1) / SOC_CYCLE_NS + 1,
                        link_cycles == SOC_NEVER ? SOC_NEVER : cycle + link_cycles);
    }

    bool run(uint64_t until_cycle)
    {
        bool news = false;
        for (unsigned left = BUSY_CYCLES_PER_RUN; left && cycle < until_cycle && !news; left--) {
            top.now_ns_i = clock_runs ? cycle * SOC_CYCLE_NS : 0;
            if (roused && top.asleep_o)
                top.now_ns_i = UINT64_MAX;
            roused = false;
            if (top.processor_busy_o || top.now_ns_i >= top.alarm_ns_o)
                stalling = STALLING_CYCLES;
            link.beat_ps = static_cast<int64_t>(beat_ps);
            link_pacer_watch(&link, top.beat_wanted_o, top.beat_moved_o);
            if (top.beat_wanted_o)
                beat_watch_note(&beats, cycle,
                                top.sending_o ? &passages[top.sending_id_o] : nullptr,
                                top.beat_moved_o);
            top.beat_i = link_pacer_allows_beat(&link);
            bool controller_busy = top.controller_busy_o || top.beat_i || top.offer_i;

            uint64_t next_cycle = cycle + 1;
            if (!stalling && !controller_busy) {
                uint64_t busy_cycle = std::min(next_busy_cycle(), until_cycle);
                if (busy_cycle == SOC_NEVER)
                    return false;
                if (skip_idle && clock_runs)
                    next_cycle = busy_cycle;
            }
            if (!top.asleep_o)
                watch_processor();
            news = controller_busy && watch_host();
            if (stalling || controller_busy || !skip_idle)
                rise(stalling || !skip_idle, controller_busy || !skip_idle);
            top.offer_i = 0;
            stalling -= stalling > 0;
            link_pacer_pass(&link, next_cycle - cycle);
            cycle = next_cycle;
        }
        asleep = !stalling;
        return true;
    }
};

System &system_of(soc_system *system)
{
    return *static_cast<System *>(system);
}

const soc_system_ops ops = {
    [](soc_system *system) { system_of(system).reset(); },
    [](soc_system *system, const command *command) { system_of(system).offer(*command); },
    [](soc_system *system, uint64_t until_cycle) { return system_of(system).run(until_cycle); },
    [](soc_system *system) { system_of(system).roused = true; },
    [](soc_system *system) {
        Verilated::threadContextp(&system_of(system).context);
        delete &system_of(system);
    },
};

} // namespace

extern "C" __attribute__((visibility("default"))) soc_system *platter_open_system()
{
    auto *system = new System;
    system->ops = &ops;
    return system;
}
