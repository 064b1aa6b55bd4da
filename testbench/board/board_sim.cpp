// A Verilated board, with its UART on a pseudo-terminal. The build defines CLOCK_MHZ.
//
// The clock runs while the line is in use, and rests otherwise. A PC that waits for something polls
// for it, so time passes whenever anybody is watching.
#include <fcntl.h>
#include <poll.h>
#include <termios.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <deque>

#include "Vbench.h"
#include "verilated.h"

namespace
{

constexpr unsigned MEGABAUD = 3;
constexpr unsigned FRAME_BITS = 10; // start, eight data bits, stop
constexpr unsigned BYTE_CYCLES = FRAME_BITS * CLOCK_MHZ / MEGABAUD;
constexpr unsigned WORK_CYCLES = 50000; // ample for any request, and for power-up

// The PC's side of the line. Time within a byte is counted in 1/CLOCK_MHZ of a bit.
class Uart
{
  public:
    std::deque<unsigned char> to_board;
    std::string from_board;

    bool sending() const
    {
        return !to_board.empty();
    }

    bool receiving() const
    {
        return heard_ != 0;
    }

    bool drive()
    {
        if (to_board.empty())
            return true;
        const unsigned frame = 1U << 9 | unsigned{to_board.front()} << 1;
        const bool level = (frame >> sent_ / CLOCK_MHZ & 1) != 0;
        sent_ += MEGABAUD;
        if (sent_ >= FRAME_BITS * CLOCK_MHZ) {
            sent_ -= FRAME_BITS * CLOCK_MHZ;
            to_board.pop_front();
        }
        return level;
    }

    void listen(bool level)
    {
        if (heard_ == 0 && level)
            return;
        heard_ += MEGABAUD;
        if (heard_ < bits_ * CLOCK_MHZ + CLOCK_MHZ / 2)
            return;
        frame_ |= unsigned{level} << bits_++;
        if (bits_ < FRAME_BITS)
            return;
        if (level)
            from_board.push_back(static_cast<char>(frame_ >> 1));
        heard_ = bits_ = frame_ = 0;
    }

  private:
    unsigned sent_ = 0, heard_ = 0, bits_ = 0, frame_ = 0;
};

[[noreturn]] void fail(const char *what)
{
    perror(what);
    exit(1);
}

// The far end stays open here too, so that the terminal outlives each of its users.
int open_terminal()
{
    const int terminal = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
    if (terminal < 0 || grantpt(terminal) != 0 || unlockpt(terminal) != 0)
        fail("cannot make a pseudo-terminal");
    const char *path = ptsname(terminal);
    const int far_end = open(path, O_RDWR | O_NOCTTY);
    termios modes{};
    if (far_end < 0 || tcgetattr(far_end, &modes) != 0)
        fail(path);
    cfmakeraw(&modes);
    tcsetattr(far_end, TCSANOW, &modes);
    printf("The board is running until interrupted. Use: --port %s\n", path);
    fflush(stdout);
    return terminal;
}

void take_from_pc(int terminal, Uart &uart)
{
    pollfd wanted{terminal, POLLIN, 0};
    poll(&wanted, 1, -1);
    unsigned char bytes[4096];
    const ssize_t count = read(terminal, bytes, sizeof bytes);
    if (count > 0)
        uart.to_board.assign(bytes, bytes + count);
}

// Bytes that nobody collects are lost, as on a real line.
void give_to_pc(int terminal, Uart &uart)
{
    [[maybe_unused]] const ssize_t count =
        write(terminal, uart.from_board.data(), uart.from_board.size());
    uart.from_board.clear();
}

// Runs until the board has answered all that it was sent, or clearly is not going to.
void run_until_quiet(Vbench &board, Uart &uart, int terminal)
{
    for (unsigned left = WORK_CYCLES; left > 0 && !Verilated::gotFinish(); left--) {
        if (uart.sending())
            left = WORK_CYCLES;
        else if (uart.receiving())
            left = BYTE_CYCLES;
        board.rx_i = uart.drive();
        board.clk_i = 1;
        board.eval();
        board.clk_i = 0;
        board.eval();
        uart.listen(board.tx_o != 0);
        if (uart.from_board.size() >= 64)
            give_to_pc(terminal, uart);
    }
    give_to_pc(terminal, uart);
}

} // namespace

int main()
{
    Vbench board;
    Uart uart;
    const int terminal = open_terminal();
    for (;;) {
        run_until_quiet(board, uart, terminal);
        if (Verilated::gotFinish())
            return 1; // the SDRAM has said why
        take_from_pc(terminal, uart);
    }
}
