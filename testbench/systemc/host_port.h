// From TLM transactions to the controller's command, completion and data streams.
#ifndef PLATTER_SYSTEMC_HOST_PORT_H
#define PLATTER_SYSTEMC_HOST_PORT_H

#include <array>
#include <cstring>
#include <deque>
#include <tlm_utils/simple_target_socket.h>

#include "pins.h"
#include "transport.h"

namespace platter
{

// What a generic payload cannot say. A plain read or write needs none.
struct DiskCommand : tlm::tlm_extension<DiskCommand> {
    command_op op = COMMAND_FLUSH; // of a TLM_IGNORE_COMMAND: flush or discard
    bool fua = false;
    uint8_t hint = HINT_CONCURRENCY;

    completion result{};
    uint64_t data_cycles = 0; // seen at the pins, from command accepted to the first beat read
    uint64_t first_byte_cycles = 0, completion_cycles = 0; // likewise, from its being offered

    tlm_extension_base *clone() const override
    {
        return new DiskCommand(*this);
    }

    void copy_from(const tlm_extension_base &other) override
    {
        *this = static_cast<const DiskCommand &>(other);
    }
};

// An address is a byte on the disk. Each calling thread has one command outstanding.
class HostPort : public sc_core::sc_module
{
  public:
    tlm_utils::simple_target_socket<HostPort> socket{"socket"};

    SC_HAS_PROCESS(HostPort);
    HostPort(const sc_core::sc_module_name &name, Pins &pins) : sc_module(name), pins(pins)
    {
        socket.register_b_transport(this, &HostPort::transport);
        for (uint8_t id = 0; id < COMMAND_IDS; id++)
            free_ids.write(id);
        SC_METHOD(on_edge);
        sensitive << pins.rtl.clk_i.pos();
    }

  private:
    using Beat = uint64_t;

    struct Tag {
        uint8_t *data; // where the command's next beat comes from or goes
        DiskCommand *details;
        uint64_t offered_cycle, accepted_cycle;
        sc_core::sc_event completed;
    };

    struct Want {
        uint8_t id;
        unsigned beats;
    };

    void transport(tlm::tlm_generic_payload &payload, sc_core::sc_time &delay)
    {
        DiskCommand plain, *details = payload.get_extension<DiskCommand>();
        if (!is_plain(payload, SECTOR_BYTES))
            return;
        if (payload.get_address() / SECTOR_BYTES > LBA_MASK)
            return payload.set_response_status(tlm::TLM_ADDRESS_ERROR_RESPONSE);
        if (payload.get_command() == tlm::TLM_IGNORE_COMMAND && !details)
            return payload.set_response_status(tlm::TLM_OK_RESPONSE);
        wait(std::exchange(delay, sc_core::SC_ZERO_TIME));

        uint8_t id = free_ids.read();
        Tag &tag = tags[id];
        tag.data = payload.get_data_ptr();
        tag.details = details ? details : &plain;
        tag.details->data_cycles = 0;
        offer(command_of(payload, *tag.details, id));
        wait(tag.completed);

        static const tlm::tlm_response_status responses[] = {
            tlm::TLM_OK_RESPONSE, tlm::TLM_GENERIC_ERROR_RESPONSE, tlm::TLM_GENERIC_ERROR_RESPONSE,
            tlm::TLM_ADDRESS_ERROR_RESPONSE}; // by enum command_status
        payload.set_response_status(responses[std::exchange(tag.details, nullptr)->result.status]);
        free_ids.write(id);
    }

    static command command_of(const tlm::tlm_generic_payload &payload, const DiskCommand &details,
                              uint8_t id)
    {
        command_op op = payload.is_write() ? COMMAND_WRITE : details.op;
        return {payload.get_address() / SECTOR_BYTES,
                payload.get_data_length() / SECTOR_BYTES,
                id,
                static_cast<uint8_t>(payload.is_read() ? COMMAND_READ : op),
                details.hint,
                details.fua};
    }

    void offer(const command &next)
    {
        command_beat beat = command_to_beat(&next);
        sc_dt::sc_bv<88> bits;
        bits.range(63, 0) = beat.low;
        bits.range(87, 64) = beat.high;

        Pins::Awake awake(pins);
        pins.edge();
        tags[next.id].offered_cycle = pins.cycle() + 1;
        command_stream.lock();
        wait(sc_core::SC_ZERO_TIME); // two threads may not drive a signal in one delta cycle
        drive(pins.rtl.s_axis_cmd_tdata, bits);
        drive(pins.rtl.s_axis_cmd_tvalid, true);
        pins.edge_with(pins.rtl.s_axis_cmd_tready);
        drive(pins.rtl.s_axis_cmd_tvalid, false);
        tags[next.id].accepted_cycle = pins.cycle();
        command_stream.unlock();
    }

    void on_edge()
    {
        Vplatter_disk_controller &rtl = pins.rtl;
        drive(rtl.m_axis_rdata_tready, true);
        drive(rtl.m_axis_want_tready, true);
        drive(rtl.m_axis_cpl_tready, true);
        if (rtl.rst_i)
            return;
        if (rtl.m_axis_rdata_tvalid)
            take_read_beat(tags[rtl.m_axis_rdata_tid]);
        send_write_beats();
        if (rtl.m_axis_cpl_tvalid) {
            completion result = completion_from_beat(rtl.m_axis_cpl_tdata);
            tags[result.id].details->result = result;
            tags[result.id].details->completion_cycles =
                pins.cycle() - tags[result.id].offered_cycle;
            tags[result.id].completed.notify();
        }
    }

    void take_read_beat(Tag &tag) const
    {
        Beat beat = pins.rtl.m_axis_rdata_tdata;
        memcpy(tag.data, &beat, sizeof beat);
        tag.data += sizeof beat;
        if (tag.details->data_cycles)
            return;
        tag.details->data_cycles = pins.cycle() - tag.accepted_cycle;
        tag.details->first_byte_cycles = pins.cycle() - tag.offered_cycle;
    }

    void send_write_beats()
    {
        Vplatter_disk_controller &rtl = pins.rtl;
        if (rtl.s_axis_wdata_tvalid && rtl.s_axis_wdata_tready) {
            tags[wants.front().id].data += sizeof(Beat);
            if (--wants.front().beats == 0)
                wants.pop_front();
        }
        if (rtl.m_axis_want_tvalid) {
            uint32_t want = rtl.m_axis_want_tdata;
            unsigned beats = (want >> 8) * SECTOR_BYTES / sizeof(Beat);
            wants.push_back({static_cast<uint8_t>(want % COMMAND_IDS), beats});
        }
        Beat beat = 0;
        if (!wants.empty())
            memcpy(&beat, tags[wants.front().id].data, sizeof beat);
        drive(rtl.s_axis_wdata_tdata, beat);
        drive(rtl.s_axis_wdata_tvalid, !wants.empty());
    }

    Pins &pins;
    sc_core::sc_fifo<int> free_ids{COMMAND_IDS};
    sc_core::sc_mutex command_stream;
    std::array<Tag, COMMAND_IDS> tags;
    std::deque<Want> wants;
};

} // namespace platter

#endif
