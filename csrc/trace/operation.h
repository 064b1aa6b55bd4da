/* The ways in which traces spell an operation. */
#ifndef PLATTER_TRACE_OPERATION_H
#define PLATTER_TRACE_OPERATION_H

#include "trace/reader.h"

enum op_coding {
    OP_WORD,      /* "Read", "w", "trim", or Linux's letters */
    OP_SCSI,      /* a hexadecimal opcode */
    OP_READ_BIT,  /* hexadecimal flags, of which bit 0 marks a read */
    OP_WRITE_BIT, /* 0 is a read and 1 a write */
    OP_DIRECTION, /* fio's: 0 is a read, 1 a write and 2 a discard */
};

/* Each sets the event's op, and those of its flags that the spelling carries. */
enum reading operation_parse(struct span field, enum op_coding coding, struct event *event,
                             struct error *error);
enum reading operation_from_scsi(unsigned opcode, struct event *event);

/*
 * By the lists of --reads and --writes, where "all" stands for every value that the other list
 * lacks. A value in neither list is read by `coding`, if that makes it an operation that has no
 * list.
 */
enum reading operation_from_codes(struct span field, const struct op_codes *codes,
                                  enum op_coding coding, struct event *event, struct error *error);
bool op_codes_check(const struct op_codes *codes, struct error *error);

static inline bool op_codes_given(const struct op_codes *codes)
{
    return codes->reads || codes->writes;
}

/* Whether one of the lists is "all", so that a table needs no column of operations. */
bool op_codes_cover_all(const struct op_codes *codes);

/* Linux's RWBS letters. A write with `flush_first` may turn out to carry no data. */
enum reading operation_from_letters(struct span field, struct event *event, struct error *error);

/* The words of the CSV that we write, by enum command_op and enum hint; NULL ends each list. */
extern const char *const operation_names[];
extern const char *const hint_names[];

#endif
