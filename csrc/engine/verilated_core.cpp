// The Verilated core behind the C interface of engine/clocked.h. build-core.sh makes one shared
// library of it for each geometry, with or without waveforms. FUSED says that fuse-cycle.sh has
// rearranged Verilator's code, so that fused_kinds.h can make it faster.
#include "Vplatter_cache.h"
#include "Vplatter_cache___024root.h"
#if VM_TRACE
#include "verilated_fst_c.h"
#endif
#if FUSED
#include "fused_cycle.h"
#endif

extern "C" {
#include "engine/clocked.h"
}

void Vplatter_cache___024root___eval(Vplatter_cache___024root *root);

#define MEMORY(path) top.rootp->platter_cache__DOT__lookup__DOT__##path##__DOT__words

namespace
{

using Root = Vplatter_cache___024root;

constexpr unsigned SECTORS = 1u << PLATTER_INDEX_BITS;
constexpr unsigned PAGE_BITS = 32 - __builtin_clz(PLATTER_PAGES - 1);
constexpr unsigned DISPATCH_PLAN = 1; // as in platter_dispatch.v
constexpr uint64_t HALF_CYCLE_NS = 5;

// Verilator holds a word of more than 64 bits in an array.
uint32_t bits(uint64_t word, unsigned low, unsigned width)
{
    return word >> low & ((UINT64_C(1) << width) - 1);
}

template <size_t N> uint32_t bits(const VlWide<N> &word, unsigned low, unsigned width)
{
    return bits(word[low / 32], low % 32, width);
}

uint32_t page_of(uint32_t pointer)
{
    return bits(pointer, PAGE_BITS, 1) ? bits(pointer, 0, PAGE_BITS) : MODEL_NO_PAGE;
}

template <class Ports> VL_ATTR_ALWINLINE void drive(Ports &top, const core_inputs &in)
{
    top.rst_i = in.reset;
    top.s_axil_awaddr = in.write_address;
    top.s_axil_awvalid = in.aw_valid;
    top.s_axil_wdata = in.write_data;
    top.s_axil_wstrb = in.write_strobe;
    top.s_axil_wvalid = in.w_valid;
    top.s_axil_bready = in.b_ready;
    top.s_axil_araddr = in.read_address;
    top.s_axil_arvalid = in.ar_valid;
    top.s_axil_rready = in.r_ready;
    top.s_axis_cmd_tdata[0] = static_cast<uint32_t>(in.command.low);
    top.s_axis_cmd_tdata[1] = in.command.low >> 32;
    top.s_axis_cmd_tdata[2] = in.command.high;
    top.s_axis_cmd_tvalid = in.command_valid;
    top.m_axis_cpl_tready = in.completion_ready;
    top.m_axis_xfer_tready = in.transfer_ready;
    top.s_axis_done_tdata = in.done_error;
    top.s_axis_done_tvalid = in.done_valid;
    top.s_axis_probe_tdata = in.probe;
    top.s_axis_probe_tvalid = in.probe_valid;
    top.m_axis_medium_tready = in.medium_ready;
    top.s_axis_moved_tdata = in.moved_error;
    top.s_axis_moved_tvalid = in.moved_valid;
}

template <class Ports> VL_ATTR_ALWINLINE void sample(const Ports &top, core_outputs &out)
{
    out.aw_ready = top.s_axil_awready;
    out.w_ready = top.s_axil_wready;
    out.b_response = top.s_axil_bresp;
    out.b_valid = top.s_axil_bvalid;
    out.ar_ready = top.s_axil_arready;
    out.read_data = top.s_axil_rdata;
    out.r_response = top.s_axil_rresp;
    out.r_valid = top.s_axil_rvalid;
    out.command_ready = top.s_axis_cmd_tready;
    out.completion = top.m_axis_cpl_tdata;
    out.completion_valid = top.m_axis_cpl_tvalid;
    out.transfer_valid = top.m_axis_xfer_tvalid;
    if (out.transfer_valid)
        out.transfer = top.m_axis_xfer_tdata;
    out.done_ready = top.s_axis_done_tready;
    out.probe_ready = top.s_axis_probe_tready;
    out.found_valid = top.m_axis_found_tvalid;
    if (out.found_valid)
        out.found = top.m_axis_found_tdata;
    out.medium_valid = top.m_axis_medium_tvalid;
    if (out.medium_valid) {
        const auto &beat = top.m_axis_medium_tdata;
        out.medium = {beat[0] | uint64_t{bits(beat, 32, 16)} << 32, beat[2],
                      static_cast<uint16_t>(bits(beat, 48, 16)), bits(beat, 96, 1) != 0,
                      bits(beat, 97, 1) != 0};
    }
    out.moved_ready = top.s_axis_moved_tready;
    out.irq = top.irq_o;
    out.idle = top.idle_o;
}

#if FUSED
#include "engine/fused_kinds.h"
#endif

struct Context : VerilatedContext {
    explicit Context(int seed)
    {
        threads(1);
        traceEverOn(VM_TRACE);
        randReset(seed ? 2 : 0);
        randSeed(seed);
        Verilated::threadContextp(this);
    }
};

struct Core {
    Context context;
    Vplatter_cache top{&context, "platter"};
#if FUSED
    fused::Clock clock;
#endif
#if VM_TRACE
    VerilatedFstC wave;
    bool recording = false;
    uint64_t time_ns = 0;
#endif

    explicit Core(int seed) : context(seed)
    {
        if (!FUSED)
            set_clock(false);
    }

    void set_clock(bool level)
    {
        top.clk_i = level;
        top.eval_step();
    }

    // Nothing happens on a falling edge, and evaluating one adds a fifth to the run time. Where we
    // know what Verilator calls its memory of the clock, we make it forget instead.
    void rise()
    {
#if VERILATOR_VERSION_INTEGER + 0 == 5006000 // some builds leave it empty
        top.rootp->__Vtrigrprev__TOP__clk_i = 0;
        top.clk_i = 1;
        Vplatter_cache___024root___eval(top.rootp);
#else
        set_clock(false);
        set_clock(true);
#endif
    }

    // A waveform shows the inputs changing with the rising edge, as if they came from registers.
    void tick(const core_inputs &in, core_outputs &out)
    {
#if FUSED
        clock.tick(top.rootp, in, out);
#else
        drive(top, in);
#if VM_TRACE
        if (recording) {
            set_clock(true);
            wave.dump(time_ns += HALF_CYCLE_NS);
            set_clock(false);
            wave.dump(time_ns += HALF_CYCLE_NS);
        }
#endif
        rise();
        sample(top, out);
#endif
    }

    model_entry entry(uint32_t page) const
    {
        const auto &state = MEMORY(bitmaps__DOT__ram)[page];
        model_entry entry{};
        entry.valid = bits(state, 0, SECTORS);
        entry.dirty = bits(state, SECTORS, SECTORS);
        entry.locked = bits(state, 2 * SECTORS, 1);
        entry.linked = bits(state, 2 * SECTORS + 1, 1);
        if (entry.linked) {
            entry.tag = MEMORY(chains__DOT__tags)[page];
            entry.next = page_of(MEMORY(chains__DOT__nexts)[page]);
        }
        return entry;
    }

    uint32_t head(uint32_t chain) const
    {
        return page_of(MEMORY(chains__DOT__heads)[chain]);
    }
};

Core &core_of(void *core)
{
    return *static_cast<Core *>(core);
}

#if VM_TRACE
void record(void *handle, const char *path, bool on)
{
    Core &core = core_of(handle);
    if (!core.wave.isOpen()) {
        core.top.trace(&core.wave, 99);
        core.wave.open(path);
    }
    core.recording = on;
}
#else
constexpr auto record = nullptr;
#endif

const clocked_ops ops = {
    [](void *core, const core_inputs *in, core_outputs *out) { core_of(core).tick(*in, *out); },
    [](void *core, uint32_t chain) { return core_of(core).head(chain); },
    [](void *core, uint32_t page) { return core_of(core).entry(page); },
    record,
    [](void *core) {
        Verilated::threadContextp(&core_of(core).context);
        delete &core_of(core);
    },
    [](void *core) {
        return core_of(core).top.rootp->platter_cache__DOT__dispatch__DOT__state_q == DISPATCH_PLAN;
    },
};

} // namespace

extern "C" __attribute__((visibility("default"), used)) void platter_open_core(clocked *clocked,
                                                                               int seed)
{
    *clocked = {&ops, new Core(seed)};
}
