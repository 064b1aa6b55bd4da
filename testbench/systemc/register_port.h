// From TLM transactions of one word to the controller's AXI4-Lite port.
#ifndef PLATTER_SYSTEMC_REGISTER_PORT_H
#define PLATTER_SYSTEMC_REGISTER_PORT_H

#include <cstring>
#include <tlm_utils/simple_target_socket.h>

#include "pins.h"
#include "transport.h"

namespace platter
{

class RegisterPort : public sc_core::sc_module
{
  public:
    tlm_utils::simple_target_socket<RegisterPort> socket{"socket"};

    RegisterPort(const sc_core::sc_module_name &name, Pins &pins) : sc_module(name), pins(pins)
    {
        socket.register_b_transport(this, &RegisterPort::transport);
    }

  private:
    static constexpr uint64_t WINDOW_BYTES = 256;

    void transport(tlm::tlm_generic_payload &payload, sc_core::sc_time &delay)
    {
        if (!is_plain(payload, sizeof(uint32_t)))
            return;
        if (payload.get_data_length() != sizeof(uint32_t))
            return payload.set_response_status(tlm::TLM_BURST_ERROR_RESPONSE);
        if (payload.get_command() == tlm::TLM_IGNORE_COMMAND)
            return payload.set_response_status(tlm::TLM_OK_RESPONSE);
        wait(std::exchange(delay, sc_core::SC_ZERO_TIME));

        Pins::Awake awake(pins);
        bus.lock();
        pins.edge();
        bool ok = payload.get_address() < WINDOW_BYTES &&
                  (payload.is_write() ? write(payload) : read(payload));
        bus.unlock();
        payload.set_response_status(ok ? tlm::TLM_OK_RESPONSE : tlm::TLM_ADDRESS_ERROR_RESPONSE);
    }

    // The core takes a write's address and data in the same cycle.
    bool write(const tlm::tlm_generic_payload &payload)
    {
        Vplatter_disk_controller &rtl = pins.rtl;
        uint32_t word;
        memcpy(&word, payload.get_data_ptr(), sizeof word);
        drive(rtl.s_axil_awaddr, payload.get_address());
        drive(rtl.s_axil_wdata, word);
        drive(rtl.s_axil_wstrb, 0xf);
        drive(rtl.s_axil_awvalid, true);
        drive(rtl.s_axil_wvalid, true);
        drive(rtl.s_axil_bready, true);
        pins.edge_with(rtl.s_axil_awready);
        drive(rtl.s_axil_awvalid, false);
        drive(rtl.s_axil_wvalid, false);
        pins.edge_with(rtl.s_axil_bvalid);
        return rtl.s_axil_bresp == AXI_OKAY;
    }

    bool read(tlm::tlm_generic_payload &payload)
    {
        Vplatter_disk_controller &rtl = pins.rtl;
        drive(rtl.s_axil_araddr, payload.get_address());
        drive(rtl.s_axil_arvalid, true);
        drive(rtl.s_axil_rready, true);
        pins.edge_with(rtl.s_axil_arready);
        drive(rtl.s_axil_arvalid, false);
        pins.edge_with(rtl.s_axil_rvalid);
        uint32_t word = rtl.s_axil_rdata;
        memcpy(payload.get_data_ptr(), &word, sizeof word);
        return rtl.s_axil_rresp == AXI_OKAY;
    }

    Pins &pins;
    sc_core::sc_mutex bus;
};

} // namespace platter

#endif
