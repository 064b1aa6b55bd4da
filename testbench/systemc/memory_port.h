// From one of the controller's AXI4 masters to TLM: one transaction for each burst.
#ifndef PLATTER_SYSTEMC_MEMORY_PORT_H
#define PLATTER_SYSTEMC_MEMORY_PORT_H

#include <tlm_utils/simple_initiator_socket.h>
#include <vector>

#include "pins.h"
#include "transport.h"

namespace platter
{

struct AxiPins {
    sc_core::sc_out<bool> &awvalid, &wvalid, &bready, &arvalid, &rready;
    sc_core::sc_in<bool> &awready, &wready, &bvalid, &arready, &rvalid, &rlast;
    sc_core::sc_out<uint32_t> &awaddr, &awlen, &araddr, &arlen;
    sc_core::sc_in<uint32_t> &bresp, &rresp;
    sc_core::sc_out<uint64_t> &wdata;
    sc_core::sc_in<uint64_t> &rdata;
};

// The ports of `rtl` whose names begin with `prefix`.
#define PLATTER_AXI_PINS(rtl, prefix)                                                              \
    AxiPins                                                                                        \
    {                                                                                              \
        (rtl).prefix##awvalid, (rtl).prefix##wvalid, (rtl).prefix##bready, (rtl).prefix##arvalid,  \
            (rtl).prefix##rready, (rtl).prefix##awready, (rtl).prefix##wready,                     \
            (rtl).prefix##bvalid, (rtl).prefix##arready, (rtl).prefix##rvalid,                     \
            (rtl).prefix##rlast, (rtl).prefix##awaddr, (rtl).prefix##awlen, (rtl).prefix##araddr,  \
            (rtl).prefix##arlen, (rtl).prefix##bresp, (rtl).prefix##rresp, (rtl).prefix##wdata,    \
            (rtl).prefix##rdata                                                                    \
    }

class MemoryPort : public sc_core::sc_module
{
  public:
    tlm_utils::simple_initiator_socket<MemoryPort> socket{"socket"};

    SC_HAS_PROCESS(MemoryPort);
    MemoryPort(const sc_core::sc_module_name &name, Pins &pins, const AxiPins &axi)
        : sc_module(name), pins(pins), axi(axi)
    {
        SC_THREAD(run);
    }

  private:
    // A mover never reads and writes at once, so one thread serves both.
    void run()
    {
        for (;;) {
            take_addresses(true);
            do {
                if (!axi.arvalid && !axi.awvalid)
                    wait(axi.arvalid.posedge_event() | axi.awvalid.posedge_event());
                pins.edge();
            } while (pins.rtl.rst_i || !(axi.arvalid || axi.awvalid));
            take_addresses(false);
            if (axi.arvalid)
                read(axi.araddr, axi.arlen + 1);
            else
                write(axi.awaddr, axi.awlen + 1);
        }
    }

    void take_addresses(bool ready)
    {
        drive(axi.arready, ready);
        drive(axi.awready, ready);
    }

    axi_response transport(tlm::tlm_command command, uint64_t address)
    {
        Transaction transaction(command, address, burst.data(), burst.size() * sizeof burst[0]);
        return pins.send(transaction, socket) ? AXI_OKAY : AXI_SLVERR;
    }

    void read(uint64_t address, unsigned beats)
    {
        burst.resize(beats);
        drive(axi.rresp, transport(tlm::TLM_READ_COMMAND, address));
        drive(axi.rvalid, true);
        for (const uint64_t &beat : burst) {
            drive(axi.rdata, beat);
            drive(axi.rlast, &beat == &burst.back());
            pins.edge_with(axi.rready);
        }
        drive(axi.rvalid, false);
    }

    void write(uint64_t address, unsigned beats)
    {
        burst.resize(beats);
        drive(axi.wready, true);
        for (uint64_t &beat : burst) {
            pins.edge_with(axi.wvalid);
            beat = axi.wdata;
        }
        drive(axi.wready, false);
        drive(axi.bresp, transport(tlm::TLM_WRITE_COMMAND, address));
        drive(axi.bvalid, true);
        pins.edge_with(axi.bready);
        drive(axi.bvalid, false);
    }

    Pins &pins;
    AxiPins axi;
    std::vector<uint64_t> burst;
};

} // namespace platter

#endif
