// The Verilated controller with a signal on every port, and a clock that runs only when needed.
#ifndef PLATTER_SYSTEMC_PINS_H
#define PLATTER_SYSTEMC_PINS_H

#include <memory>
#include <systemc>
#include <vector>

#include "Vplatter_disk_controller.h"
#include "transport.h"

namespace platter
{

// Sets an input of the controller.
template <class T, class Value> void drive(sc_core::sc_in<T> &port, const Value &value)
{
    dynamic_cast<sc_core::sc_signal_write_if<T> &>(*port.get_interface()).write(T(value));
}

class Pins : public sc_core::sc_module
{
  public:
    Vplatter_disk_controller rtl{"rtl"};

    // Keeps the clock running for as long as it lives.
    class Awake
    {
      public:
        explicit Awake(Pins &pins) : pins(pins)
        {
            pins.users++;
            pins.wanted.notify();
        }
        ~Awake()
        {
            pins.users--;
        }

      private:
        Pins &pins;
    };

    SC_HAS_PROCESS(Pins);
    Pins(const sc_core::sc_module_name &name, const sc_core::sc_time &period)
        : sc_module(name), period(period)
    {
        for (sc_object *port : rtl.get_child_objects())
            connect<bool, uint32_t, uint64_t, sc_dt::sc_bv<88>, sc_dt::sc_bv<104>>(port);
        SC_THREAD(run_clock);
    }

    // A thread that returns from this sees the values from before the edge, as a register would.
    void edge() const
    {
        sc_core::wait(rtl.clk_i.posedge_event());
    }

    void edge_with(const sc_core::sc_out<bool> &output) const
    {
        do
            edge();
        while (!output.read() || rtl.rst_i.read());
    }

    // Called at a clock edge, it returns at one, once the target's delay has passed.
    template <class Socket> bool send(Transaction &transaction, Socket &socket) const
    {
        sc_core::sc_time start = sc_core::sc_time_stamp();
        bool ok = transaction.send(socket);
        if (transaction.delay != sc_core::SC_ZERO_TIME)
            sc_core::wait(transaction.delay);
        if (sc_core::sc_time_stamp() != start)
            edge();
        return ok;
    }

    uint64_t cycle() const
    {
        return sc_core::sc_time_stamp().value() / period.value();
    }

    // Rounded up.
    uint64_t cycles_in(const sc_core::sc_time &time) const
    {
        return (time.value() + period.value() - 1) / period.value();
    }

  private:
    template <class T, class... Others> void connect(sc_object *port)
    {
        auto *in = dynamic_cast<sc_core::sc_in<T> *>(port);
        auto *out = dynamic_cast<sc_core::sc_out<T> *>(port);
        if (in || out) {
            using Signal = sc_core::sc_signal<T, sc_core::SC_MANY_WRITERS>;
            auto signal = std::make_unique<Signal>(port->basename());
            in ? in->bind(*signal) : out->bind(*signal);
            signals.push_back(std::move(signal));
        } else if constexpr (sizeof...(Others) > 0) {
            connect<Others...>(port);
        }
    }

    void tick()
    {
        drive(rtl.clk_i, true);
        wait(period / 2);
        drive(rtl.clk_i, false);
        wait(period - period / 2);
    }

    // A seek lasts a million cycles, in which an idle controller would do nothing at all.
    void run_clock()
    {
        drive(rtl.rst_i, true);
        wait(period);
        tick();
        drive(rtl.rst_i, false);
        wait(period);
        for (;;) {
            if (!users && rtl.idle_o.read()) {
                wait(wanted);
                wait(period - sc_core::sc_time_stamp() % period);
            }
            tick();
        }
    }

    sc_core::sc_time period;
    unsigned users = 0;
    sc_core::sc_event wanted;
    std::vector<std::unique_ptr<sc_core::sc_interface>> signals;
};

} // namespace platter

#endif
