// The library's C interface, and one-line TLM transactions.
#ifndef PLATTER_SYSTEMC_TRANSPORT_H
#define PLATTER_SYSTEMC_TRANSPORT_H

#include <tlm>

extern "C" {
#include "device/firmware_settings.h"
#include "device/hardware.h"
#include "drive/drive.h"
#include "model/pins.h"
#include "sim/catalogue.h"
#include "trace/trace.h"
}

namespace platter
{

inline uint64_t now_ns()
{
    return sc_core::sc_time_stamp().value() / sc_core::sc_time(1, sc_core::SC_NS).value();
}

inline sc_core::sc_time time_until(uint64_t ns)
{
    return {ns > now_ns() ? static_cast<double>(ns - now_ns()) : 0, sc_core::SC_NS};
}

struct Transaction : tlm::tlm_generic_payload {
    sc_core::sc_time delay;

    Transaction(tlm::tlm_command command, uint64_t address, void *data, unsigned bytes)
    {
        set_command(command);
        set_address(address);
        set_data_ptr(static_cast<unsigned char *>(data));
        set_data_length(bytes);
        set_streaming_width(bytes);
    }

    // The target's time is left in `delay`.
    template <class Socket> bool send(Socket &socket)
    {
        socket->b_transport(*this, delay);
        return is_response_ok();
    }
};

// Refuses byte enables, streaming, and whatever is not whole, aligned units.
inline bool is_plain(tlm::tlm_generic_payload &payload, unsigned unit_bytes)
{
    if (payload.get_byte_enable_ptr())
        payload.set_response_status(tlm::TLM_BYTE_ENABLE_ERROR_RESPONSE);
    else if (payload.get_address() % unit_bytes)
        payload.set_response_status(tlm::TLM_ADDRESS_ERROR_RESPONSE);
    else if (payload.get_data_length() % unit_bytes ||
             payload.get_streaming_width() < payload.get_data_length())
        payload.set_response_status(tlm::TLM_BURST_ERROR_RESPONSE);
    else
        return true;
    return false;
}

} // namespace platter

#endif
