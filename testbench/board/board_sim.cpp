// A Verilated board, with its UART on a pseudo-terminal. The build defines CLOCK_MHZ and MEGABAUD.
//
// The clock runs while the line is in use, and rests otherwise. A PC that waits for something polls
// for it, so time passes whenever anybody is watching.
#include <fcntl.h>
#include <poll.h>
#include <termios.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <deque>
#include <set>
#include <string>

#include "Vbench.h"
#include "verilated.h"

extern "C" {
#include "card/socket.h"
}

namespace
{

constexpr char FLAG = 0x7e;
constexpr unsigned FRAME_BITS = 10; // start, eight data bits, stop
constexpr unsigned BYTE_CYCLES = FRAME_BITS * CLOCK_MHZ / MEGABAUD;
constexpr unsigned WORK_CYCLES = 50000; // ample for any request, and for power-up

constexpr char USAGE[] =
    "Options:\n"
    "  --card IMAGE       put this raw image in the card socket\n"
    "  --card-fault KIND  noise, protected, bad=SECTOR or pull=BLOCKS\n"
    "  --cut CYCLE        save what a power cut would leave of the card as IMAGE.CYCLE;\n"
    "                     cycles count from SIGUSR1\n"
    "  +stuck_data=HEX    these data lines of the SDRAM read as 0\n"
    "  +stuck_address=HEX it sees these address lines of a row as 0\n";

volatile sig_atomic_t asked_to_cut;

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

// The board's time, and the cycles at which to save what a power cut would leave on the card.
class Clock
{
  public:
    uint64_t now_ns = 0;
    std::set<uint64_t> cuts;

    void tick(Vbench &board)
    {
        now_ns = ++cycle_ * 1000 / CLOCK_MHZ;
        board.clk_i = 1;
        board.eval();
        board.clk_i = 0;
        board.eval();
        if (cutting_ && !cuts.empty() && cycle_ - origin_ >= *cuts.begin()) {
            card_socket_save(("." + std::to_string(*cuts.begin())).c_str());
            cuts.erase(cuts.begin());
        }
        if (!cutting_ && asked_to_cut) {
            cutting_ = true;
            origin_ = cycle_;
        }
    }

  private:
    uint64_t cycle_ = 0, origin_ = 0;
    bool cutting_ = false;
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

// A PC that waits for a slow simulation repeats its request. Simulating every copy would make the
// next wait longer still, so copies that arrive together count as one.
std::string without_repeats(const std::string &bytes)
{
    const size_t length = (bytes + bytes).find(bytes, 1);
    const bool is_frame = length > 2 && bytes.front() == FLAG && bytes.back() == FLAG;
    return is_frame ? bytes.substr(0, length) : bytes;
}

void take_from_pc(int terminal, Uart &uart)
{
    pollfd wanted{terminal, POLLIN, 0};
    poll(&wanted, 1, -1);
    char bytes[4096];
    const ssize_t count = read(terminal, bytes, sizeof bytes);
    if (count <= 0)
        return;
    const std::string line = without_repeats(std::string(bytes, count));
    uart.to_board.assign(line.begin(), line.end());
}

// Bytes that nobody collects are lost, as on a real line.
void give_to_pc(int terminal, Uart &uart)
{
    [[maybe_unused]] const ssize_t count =
        write(terminal, uart.from_board.data(), uart.from_board.size());
    uart.from_board.clear();
}

// Runs until the board has answered all that it was sent, or clearly is not going to.
void run_until_quiet(Vbench &board, Clock &clock, Uart &uart, int terminal)
{
    for (unsigned left = WORK_CYCLES; left > 0 && !Verilated::gotFinish(); left--) {
        if (uart.sending())
            left = WORK_CYCLES;
        else if (uart.receiving())
            left = BYTE_CYCLES;
        board.rx_i = uart.drive();
        clock.tick(board);
        uart.listen(board.tx_o != 0);
        if (uart.from_board.size() >= 64)
            give_to_pc(terminal, uart);
    }
    give_to_pc(terminal, uart);
}

void take_options(char **words, Clock &clock)
{
    for (; *words; words++) {
        const std::string option = *words;
        if (option == "--card" && words[1]) {
            card_socket_insert(*++words, &clock.now_ns);
        } else if (option == "--card-fault" && words[1]) {
            card_socket_add_fault(*++words);
        } else if (option == "--cut" && words[1]) {
            clock.cuts.insert(strtoull(*++words, nullptr, 10));
        } else if (option[0] != '+') {
            fputs(USAGE, stderr);
            exit(2);
        }
    }
}

} // namespace

int main(int count, char **words)
{
    Verilated::commandArgs(count, words);
    signal(SIGUSR1, [](int) { asked_to_cut = 1; });
    Clock clock;
    take_options(words + 1, clock);
    Vbench board;
    Uart uart;
    board.rx_i = 1;
    for (unsigned cycle = 0; cycle < WORK_CYCLES && !Verilated::gotFinish(); cycle++)
        clock.tick(board); // power-up, before any program can lose patience with it
    const int terminal = open_terminal();
    while (!Verilated::gotFinish()) {
        take_from_pc(terminal, uart);
        run_until_quiet(board, clock, uart, terminal);
    }
    return 1; // a model has said why
}
