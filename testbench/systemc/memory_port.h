// From the controller's AXI4 master to TLM: one transaction for each burst.
#ifndef PLATTER_SYSTEMC_MEMORY_PORT_H
#define PLATTER_SYSTEMC_MEMORY_PORT_H

#include <tlm_utils/simple_initiator_socket.h>
#include <vector>

#include "pins.h"
#include "transport.h"

namespace platter
{

class MemoryPort : public sc_core::sc_module
{
  public:
    tlm_utils::simple_initiator_socket<MemoryPort> socket{"socket"};

    SC_HAS_PROCESS(MemoryPort);
    MemoryPort(const sc_core::sc_module_name &name, Pins &pins) : sc_module(name), pins(pins)
    {
        SC_THREAD(run);
    }

  private:
    // The mover never reads and writes at once, so one thread serves both.
    void run()
    {
        Vplatter_controller &rtl = pins.rtl;
        for (;;) {
            take_addresses(true);
            do
                pins.edge();
            while (rtl.rst_i || !(rtl.m_axi_arvalid || rtl.m_axi_awvalid));
            take_addresses(false);
            if (rtl.m_axi_arvalid)
                read(rtl.m_axi_araddr, rtl.m_axi_arlen + 1);
            else
                write(rtl.m_axi_awaddr, rtl.m_axi_awlen + 1);
        }
    }

    void take_addresses(bool ready)
    {
        drive(pins.rtl.m_axi_arready, ready);
        drive(pins.rtl.m_axi_awready, ready);
    }

    // Returns at a clock edge, once the memory's delay has passed.
    axi_response transport(tlm::tlm_command command, uint64_t address)
    {
        sc_core::sc_time start = sc_core::sc_time_stamp();
        Transaction transaction(command, address, burst.data(), burst.size() * sizeof burst[0]);
        bool ok = transaction.send(socket);
        if (transaction.delay != sc_core::SC_ZERO_TIME)
            wait(transaction.delay);
        if (sc_core::sc_time_stamp() != start)
            pins.edge();
        return ok ? AXI_OKAY : AXI_SLVERR;
    }

    void read(uint64_t address, unsigned beats)
    {
        Vplatter_controller &rtl = pins.rtl;
        burst.resize(beats);
        drive(rtl.m_axi_rresp, transport(tlm::TLM_READ_COMMAND, address));
        drive(rtl.m_axi_rvalid, true);
        for (const uint64_t &beat : burst) {
            drive(rtl.m_axi_rdata, beat);
            drive(rtl.m_axi_rlast, &beat == &burst.back());
            pins.edge_with(rtl.m_axi_rready);
        }
        drive(rtl.m_axi_rvalid, false);
    }

    void write(uint64_t address, unsigned beats)
    {
        Vplatter_controller &rtl = pins.rtl;
        burst.resize(beats);
        drive(rtl.m_axi_wready, true);
        for (uint64_t &beat : burst) {
            pins.edge_with(rtl.m_axi_wvalid);
            beat = rtl.m_axi_wdata;
        }
        drive(rtl.m_axi_wready, false);
        drive(rtl.m_axi_bresp, transport(tlm::TLM_WRITE_COMMAND, address));
        drive(rtl.m_axi_bvalid, true);
        pins.edge_with(rtl.m_axi_bready);
        drive(rtl.m_axi_bvalid, false);
    }

    Pins &pins;
    std::vector<uint64_t> burst;
};

} // namespace platter

#endif
