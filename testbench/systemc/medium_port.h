// From the controller's medium port to TLM: one transaction for each request. The firmware's direct
// descriptors enter here too.
#ifndef PLATTER_SYSTEMC_MEDIUM_PORT_H
#define PLATTER_SYSTEMC_MEDIUM_PORT_H

#include <tlm_utils/simple_initiator_socket.h>
#include <vector>

#include "pins.h"

namespace platter
{

class MediumPort : public sc_core::sc_module
{
  public:
    tlm_utils::simple_initiator_socket<MediumPort> socket{"socket"};

    SC_HAS_PROCESS(MediumPort);
    MediumPort(const sc_core::sc_module_name &name, Pins &pins) : sc_module(name), pins(pins)
    {
        SC_THREAD(run);
    }

    // Has the channel move a descriptor's sectors, and waits for its answer. Call it from a thread.
    bool move(const medium_transfer &transfer)
    {
        Vplatter_disk_controller &rtl = pins.rtl;
        sc_dt::sc_bv<104> bits;
        bits.range(47, 0) = transfer.lba & LBA_MASK;
        bits.range(63, 48) = transfer.page;
        bits.range(95, 64) = transfer.sectors;
        bits[96] = transfer.write;
        bits[97] = transfer.last;

        Pins::Awake awake(pins);
        pins.edge();
        drive(rtl.s_axis_direct_tdata, bits);
        drive(rtl.s_axis_direct_tvalid, true);
        drive(rtl.m_axis_direct_moved_tready, true);
        pins.edge_with(rtl.s_axis_direct_tready);
        drive(rtl.s_axis_direct_tvalid, false);
        pins.edge_with(rtl.m_axis_direct_moved_tvalid);
        return !(rtl.m_axis_direct_moved_tdata & 1);
    }

  private:
    void run()
    {
        Vplatter_disk_controller &rtl = pins.rtl;
        for (;;) {
            drive(rtl.m_axis_request_tready, true);
            wait(rtl.m_axis_request_tvalid.posedge_event());
            pins.edge_with(rtl.m_axis_request_tvalid);
            drive(rtl.m_axis_request_tready, false);

            uint64_t request = rtl.m_axis_request_tdata, lba = request & LBA_MASK;
            beats.resize((request >> LBA_BITS & 63) * SECTOR_BYTES / sizeof beats[0]);
            drive(rtl.s_axis_status_tdata, !(request >> 56 & 1 ? store(lba) : load(lba)));
            drive(rtl.s_axis_status_tvalid, true);
            pins.edge_with(rtl.s_axis_status_tready);
            drive(rtl.s_axis_status_tvalid, false);
        }
    }

    bool transport(tlm::tlm_command command, uint64_t lba)
    {
        Transaction transaction(command, lba * SECTOR_BYTES, beats.data(),
                                beats.size() * sizeof beats[0]);
        return pins.send(transaction, socket);
    }

    bool load(uint64_t lba)
    {
        bool ok = transport(tlm::TLM_READ_COMMAND, lba);
        drive(pins.rtl.s_axis_load_tvalid, true);
        for (uint64_t beat : beats) {
            drive(pins.rtl.s_axis_load_tdata, beat);
            pins.edge_with(pins.rtl.s_axis_load_tready);
        }
        drive(pins.rtl.s_axis_load_tvalid, false);
        return ok;
    }

    bool store(uint64_t lba)
    {
        drive(pins.rtl.m_axis_store_tready, true);
        for (uint64_t &beat : beats) {
            pins.edge_with(pins.rtl.m_axis_store_tvalid);
            beat = pins.rtl.m_axis_store_tdata;
        }
        drive(pins.rtl.m_axis_store_tready, false);
        return transport(tlm::TLM_WRITE_COMMAND, lba);
    }

    Pins &pins;
    std::vector<uint64_t> beats;
};

} // namespace platter

#endif
