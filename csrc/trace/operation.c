/* Reads an operation from a word, from Linux's letters, or from a code. */
#include "trace/operation.h"

#include "trace/fields.h"
#include "trace/number.h"

const char *const operation_names[] = {"read", "write", "flush", "discard", NULL};
const char *const hint_names[] = {"concurrency", "streaming",    "random",
                                  "metadata",    "do-not-cache", NULL};

static const struct {
    const char *word;
    size_t length;
    enum command_op op;
} words[] = {
#define WORD(word, op)                                                                             \
    {                                                                                              \
        word, sizeof(word) - 1, COMMAND_##op                                                       \
    }
    WORD("read", READ),       WORD("write", WRITE),     WORD("flush", FLUSH),
    WORD("discard", DISCARD), WORD("trim", DISCARD),    WORD("unmap", DISCARD),
    WORD("sync", FLUSH),      WORD("datasync", FLUSH),  WORD("fsync", FLUSH),
    WORD("fdatasync", FLUSH), WORD("rd", READ),         WORD("wr", WRITE),
    WORD("diskread", READ),   WORD("diskwrite", WRITE), WORD("diskflush", FLUSH),
#undef WORD
};

static enum reading found(struct event *event, enum command_op op)
{
    event->op = (uint8_t)op;
    return READ_EVENT;
}

static enum reading unknown(struct span field, struct error *error)
{
    return bad_field(error, "operation", field, "is not a read, write, flush or discard");
}

/* After the operation: E secure, F FUA, A read-ahead, S sync, M metadata, B barrier, U atomic. */
static bool take_modifiers(const char *next, const char *end, struct event *event)
{
    for (; next < end; next++) {
        char letter = (char)(*next & ~0x20);
        event->fua |= letter == 'F';
        event->flush_first |= letter == 'B';
        if (letter == 'M')
            event->hint = HINT_METADATA;
        if (!letter || !strchr("EFASMBU", letter))
            return false;
    }
    return true;
}

enum reading operation_from_letters(struct span field, struct event *event, struct error *error)
{
    const char *next = field.text, *end = next + field.length;
    if (end - next > 1 && (*next & ~0x20) == 'F' && strchr("RWDNFZrwdnfz", next[1])) {
        event->flush_first = true;
        next++;
    }
    if (next == end)
        return unknown(field, error);
    char first = (char)(*next & ~0x20), second = (char)(end - next > 1 ? next[1] & ~0x20 : 0);
    /* WZ writes zeroes. ZA appends to a zone; ZR, ZF, ZO and ZC reset, finish, open and close one.
     */
    bool is_pair = first == 'Z' ? second && strchr("ARFOC", second) : first == 'W' && second == 'Z';
    if (!take_modifiers(next + 1 + is_pair, end, event) || (first == 'Z' && !is_pair))
        return unknown(field, error);
    switch (first) {
    case 'Z':
        return second == 'A' ? found(event, COMMAND_WRITE) : READ_OTHER;
    case 'R':
        return found(event, COMMAND_READ);
    case 'W':
        return found(event, COMMAND_WRITE);
    case 'D':
        return found(event, COMMAND_DISCARD);
    case 'F':
        return found(event, COMMAND_FLUSH);
    case 'N':
        return event->flush_first ? found(event, COMMAND_FLUSH) : READ_OTHER;
    default:
        return unknown(field, error);
    }
}

enum reading operation_from_scsi(unsigned opcode, struct event *event)
{
    switch (opcode) {
    case 0x08: /* READ (6), (10), (12), (16) */
    case 0x28:
    case 0xa8:
    case 0x88:
        return found(event, COMMAND_READ);
    case 0x0a: /* WRITE (6), (10), (12), (16) */
    case 0x2a:
    case 0xaa:
    case 0x8a:
    case 0x2e: /* WRITE AND VERIFY (10), (12), (16) */
    case 0xae:
    case 0x8e:
        return found(event, COMMAND_WRITE);
    case 0x35: /* SYNCHRONIZE CACHE (10), (16) */
    case 0x91:
        return found(event, COMMAND_FLUSH);
    default:
        return READ_OTHER;
    }
}

static enum reading from_word(struct span field, struct event *event, struct error *error)
{
    for (size_t i = 0; field.length > 1 && i < sizeof words / sizeof *words; i++)
        if (field.length == words[i].length &&
            strncasecmp(field.text, words[i].word, field.length) == 0)
            return found(event, words[i].op);
    return field.length > 0 ? operation_from_letters(field, event, error) : READ_OTHER;
}

enum reading operation_parse(struct span field, enum op_coding coding, struct event *event,
                             struct error *error)
{
    if (coding == OP_WORD)
        return from_word(field, event, error);

    uint64_t code;
    const char *problem = number_hex(field, &code);
    if (problem && coding != OP_SCSI && !number_whole(field, '.', 1, &code))
        problem = NULL;
    if (problem && coding != OP_SCSI && (span_is(field, "true") || span_is(field, "false")))
        code = span_is(field, "true");
    else if (problem)
        return bad_field(error, "operation", field, problem);

    if (coding == OP_READ_BIT)
        return found(event, code & 1 ? COMMAND_READ : COMMAND_WRITE);
    if (coding == OP_WRITE_BIT && code <= 1)
        return found(event, code ? COMMAND_WRITE : COMMAND_READ);
    if (coding == OP_DIRECTION && code <= 2)
        return found(event, code == 2 ? COMMAND_DISCARD : code ? COMMAND_WRITE : COMMAND_READ);
    if (coding == OP_SCSI && code <= UINT8_MAX)
        return operation_from_scsi((unsigned)code, event);
    return unknown(field, error);
}

/* Takes the next value off a list with commas, which becomes NULL after its last. */
static struct span take_code(const char **list)
{
    const char *start = *list, *end = strchrnul(start, ',');
    *list = *end ? end + 1 : NULL;
    return span_trimmed((struct span){start, (size_t)(end - start)});
}

static bool is_listed(const char *list, struct span field)
{
    while (list)
        if (number_or_word_equals(field, take_code(&list)))
            return true;
    return false;
}

static bool is_all(const char *list)
{
    return list && strcasecmp(list, "all") == 0;
}

bool op_codes_cover_all(const struct op_codes *codes)
{
    return is_all(codes->reads) || is_all(codes->writes);
}

bool op_codes_check(const struct op_codes *codes, struct error *error)
{
    const char *lists[] = {codes->reads, codes->writes};
    for (size_t i = 0; i < 2; i++) {
        while (lists[i]) {
            char quoted[QUOTED_BYTES];
            struct span code = take_code(&lists[i]);
            if (code.length == 0)
                return error_set(error, "--%ss has an empty value; write a list such as 0,4",
                                 operation_names[i]);
            if (i == COMMAND_READ && is_listed(codes->writes, code))
                return error_set(error, "--reads and --writes both list '%s'; leave it out of one",
                                 span_quote(code, quoted));
        }
    }
    return true;
}

enum reading operation_from_codes(struct span field, const struct op_codes *codes,
                                  enum op_coding coding, struct event *event, struct error *error)
{
    if (is_listed(codes->reads, field))
        return found(event, COMMAND_READ);
    if (is_listed(codes->writes, field))
        return found(event, COMMAND_WRITE);
    if (op_codes_cover_all(codes))
        return found(event, is_all(codes->reads) ? COMMAND_READ : COMMAND_WRITE);
    if (operation_parse(field, coding, event, error) == READ_EVENT &&
        !(event->op == COMMAND_READ && codes->reads) &&
        !(event->op == COMMAND_WRITE && codes->writes))
        return READ_EVENT;
    char quoted[QUOTED_BYTES];
    error_set(error, "the operation '%s' is in neither --reads nor --writes",
              span_quote(field, quoted));
    return READ_UNLISTED;
}
