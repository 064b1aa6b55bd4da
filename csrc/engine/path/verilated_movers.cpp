// The Verilated mover and medium channel behind the C interface of movers.h. build-movers.sh makes
// one shared library of them for each width.
#include "Vchannel.h"
#include "Vmover.h"

extern "C" {
#include "engine/path/movers.h"
}

namespace
{

// Shows the outputs that follow from the inputs. The memory's are the same on both designs.
template <class Top> void settle(Top &top, memory_port_pins &memory)
{
    top.m_axi_rvalid = memory.r_valid;
    top.m_axi_wready = memory.w_ready;
    top.m_axi_bvalid = memory.b_valid;
    top.clk_i = 0;
    top.eval();
    memory.r_ready = top.m_axi_rready;
    memory.w_valid = top.m_axi_wvalid;
    memory.w_last = top.m_axi_wlast;
    memory.b_ready = top.m_axi_bready;
    memory.ar_valid = top.m_axi_arvalid;
    memory.aw_valid = top.m_axi_awvalid;
    memory.ar_length = top.m_axi_arlen;
}

template <class Top> void rise(Top &top)
{
    top.clk_i = 1;
    top.eval();
}

template <class Top> void reset(Top &top)
{
    memory_port_pins memory{};
    top.m_axi_arready = top.m_axi_awready = top.rst_i = 1;
    settle(top, memory);
    rise(top);
    top.rst_i = 0;
}

struct Context : VerilatedContext {
    Context()
    {
        threads(1);
        Verilated::threadContextp(this);
    }
};

struct Movers : movers {
    Context context;
    Vmover mover{&context, "mover"};
    Vchannel channel{&context, "channel"};

    Movers() : movers{}
    {
        mover.m_axis_done_tready = mover.m_axis_want_tready = 1;
        channel.m_axis_moved_tready = channel.m_axis_request_tready = 1;
        channel.m_axis_store_tready = channel.s_axis_load_tvalid = channel.s_axis_status_tvalid = 1;
        reset(mover);
        reset(channel);
    }

    void cycle(mover_pins &pins)
    {
        mover.s_axis_xfer_tdata = pins.transfer;
        mover.s_axis_xfer_tvalid = pins.transfer_valid;
        mover.m_axis_rdata_tready = mover.s_axis_wdata_tvalid = pins.beat_allowed;
        settle(mover, pins.memory);
        pins.transfer_ready = mover.s_axis_xfer_tready;
        pins.done_valid = mover.m_axis_done_tvalid;
        pins.sending = mover.m_axis_rdata_tvalid;
        pins.receiving = mover.s_axis_wdata_tready;
        pins.id = mover.m_axis_rdata_tid;
        rise(mover);
        pins.idle = mover.idle_o;
    }

    void cycle(channel_pins &pins)
    {
        const medium_transfer &transfer = pins.transfer;
        channel.s_axis_medium_tdata[1] = uint32_t{transfer.page} << 16;
        channel.s_axis_medium_tdata[2] = transfer.sectors;
        channel.s_axis_medium_tdata[3] = uint32_t{transfer.write} | uint32_t{transfer.last} << 1;
        channel.s_axis_medium_tvalid = pins.transfer_valid;
        settle(channel, pins.memory);
        pins.transfer_ready = channel.s_axis_medium_tready;
        pins.moved_valid = channel.m_axis_moved_tvalid;
        rise(channel);
        pins.idle = channel.idle_o;
    }
};

} // namespace

extern "C" __attribute__((visibility("default"))) movers *platter_open_movers()
{
    auto *both = new Movers;
    both->mover_cycle = [](movers *self, mover_pins *pins) {
        static_cast<Movers *>(self)->cycle(*pins);
    };
    both->channel_cycle = [](movers *self, channel_pins *pins) {
        static_cast<Movers *>(self)->cycle(*pins);
    };
    both->close = [](movers *self) {
        Verilated::threadContextp(&static_cast<Movers *>(self)->context);
        delete static_cast<Movers *>(self);
    };
    return both;
}
