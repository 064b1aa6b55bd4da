// The disk: csrc/disk's mechanics, and the sectors that were written.
#ifndef PLATTER_SYSTEMC_DISK_H
#define PLATTER_SYSTEMC_DISK_H

#include <array>
#include <cstring>
#include <functional>
#include <tlm_utils/simple_target_socket.h>
#include <unordered_map>

#include "transport.h"

namespace platter
{

using Sector = std::array<uint64_t, SECTOR_BYTES / sizeof(uint64_t)>;

class Disk : public sc_core::sc_module
{
  public:
    tlm_utils::simple_target_socket<Disk> socket{"socket"};

    // Orders the medium channel to move sectors, for the firmware's load and store.
    using Move =
        std::function<bool(bool write, uint64_t lba, uint32_t sectors, uint32_t cache_sector)>;

    // `original` gives what a sector holds before it is first written.
    Disk(const sc_core::sc_module_name &name, const medium &mechanics,
         std::function<Sector(uint64_t)> original, Move move)
        : sc_module(name), mechanics(mechanics), original(std::move(original)),
          move(std::move(move))
    {
        socket.register_b_transport(this, &Disk::transport);
        ops.is_free = ask_mechanics<&medium_ops::is_free>;
        ops.access_ns = ask_mechanics<&medium_ops::access_ns>;
        ops.seek_ns = ask_mechanics<&medium_ops::seek_ns>;
        ops.start = ask_mechanics<&medium_ops::start>;
        ops.poll = ask_mechanics<&medium_ops::poll>;
        ops.stop = ask_mechanics<&medium_ops::stop>;
        if (mechanics.ops->locate) {
            ops.locate = ask_mechanics<&medium_ops::locate>;
            ops.access_from = ask_mechanics<&medium_ops::access_from>;
        }
        ops.load = order<false>;
        ops.store = order<true>;
        ops.discard = discard;
        ops.sync = [](void *) { return true; };
    }

    // What the firmware drives.
    medium as_medium()
    {
        medium whole = mechanics;
        whole.ops = &ops;
        whole.context = this;
        return whole;
    }

    Sector sector(uint64_t lba) const
    {
        auto found = written.find(lba);
        return found == written.end() ? original(lba) : found->second;
    }

  private:
    template <auto operation, class Result, class... Arguments>
    static Result ask_mechanics(void *disk, Arguments... arguments)
    {
        const medium &inner = static_cast<Disk *>(disk)->mechanics;
        return (inner.ops->*operation)(inner.context, arguments...);
    }

    // It takes no time: the firmware moves sectors once the mechanics say that they have passed.
    void transport(tlm::tlm_generic_payload &payload, sc_core::sc_time &)
    {
        if (!is_plain(payload, SECTOR_BYTES))
            return;
        uint64_t lba = payload.get_address() / SECTOR_BYTES;
        for (unsigned done = 0; done < payload.get_data_length(); done += SECTOR_BYTES, lba++) {
            if (payload.is_write())
                memcpy(written[lba].data(), payload.get_data_ptr() + done, SECTOR_BYTES);
            if (payload.is_read())
                memcpy(payload.get_data_ptr() + done, sector(lba).data(), SECTOR_BYTES);
        }
        payload.set_response_status(tlm::TLM_OK_RESPONSE);
    }

    template <bool write>
    static bool order(void *disk, uint64_t lba, uint32_t sectors, uint32_t cache_sector)
    {
        return static_cast<Disk *>(disk)->move(write, lba, sectors, cache_sector);
    }

    static bool discard(void *context, uint64_t lba, uint32_t sectors)
    {
        for (uint32_t i = 0; i < sectors; i++)
            static_cast<Disk *>(context)->written[lba + i] = {};
        return true;
    }

    medium mechanics;
    medium_ops ops{};
    std::function<Sector(uint64_t)> original;
    Move move;
    std::unordered_map<uint64_t, Sector> written;
};

} // namespace platter

#endif
