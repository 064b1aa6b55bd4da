// The cache's memory, which the mover and the medium channel share.
#ifndef PLATTER_SYSTEMC_CACHE_MEMORY_H
#define PLATTER_SYSTEMC_CACHE_MEMORY_H

#include <cstring>
#include <tlm_utils/multi_passthrough_target_socket.h>
#include <vector>

#include "transport.h"

namespace platter
{

class CacheMemory : public sc_core::sc_module
{
  public:
    tlm_utils::multi_passthrough_target_socket<CacheMemory> socket{"socket"};

    CacheMemory(const sc_core::sc_module_name &name, size_t size, const sc_core::sc_time &latency)
        : sc_module(name), bytes(size), latency(latency)
    {
        socket.register_b_transport(this, &CacheMemory::transport);
    }

  private:
    void transport(int, tlm::tlm_generic_payload &payload, sc_core::sc_time &delay)
    {
        uint64_t address = payload.get_address(), length = payload.get_data_length();
        if (!is_plain(payload, 1))
            return;
        if (address > bytes.size() || length > bytes.size() - address)
            return payload.set_response_status(tlm::TLM_ADDRESS_ERROR_RESPONSE);
        if (payload.is_write())
            memcpy(&bytes[address], payload.get_data_ptr(), length);
        if (payload.is_read())
            memcpy(payload.get_data_ptr(), &bytes[address], length);
        delay += latency;
        payload.set_response_status(tlm::TLM_OK_RESPONSE);
    }

    std::vector<uint8_t> bytes;
    sc_core::sc_time latency;
};

} // namespace platter

#endif
