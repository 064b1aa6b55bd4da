/* Decodes, compares and escapes the names of hosts and devices. */
#include "trace/names.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/escape.h"
#include "base/memory.h"

#define ESCAPE '\x1b'

bool name_has_stray_bytes(const char *name)
{
    char *printable = text_printable(name);
    bool stray = strcmp(printable, name) != 0;
    free(printable);
    return stray;
}

/*
 * In Shift JIS, GBK and Big5, a character's second byte may have the value of an ASCII capital. The
 * bytes left out here are the capitals of Western code pages, which real capitals often follow.
 */
static bool may_lead_a_pair(uint8_t byte)
{
    return byte > 0x80 && (byte < 0xc0 || byte > 0xde);
}

static bool is_legacy(struct span name)
{
    char *whole = text_format("%.*s", (int)name.length, name.text);
    bool legacy = name_has_stray_bytes(whole);
    free(whole);
    return legacy;
}

char *name_copy_lowered(char *to, struct span name)
{
    for (size_t i = 0; i < name.length; i++) {
        char c = name.text[i];
        bool capital = c >= 'A' && c <= 'Z' &&
                       !(i > 0 && may_lead_a_pair((uint8_t)name.text[i - 1]) && is_legacy(name));
        *to++ = capital ? (char)(c - 'A' + 'a') : c;
    }
    return to;
}

/* The length of the invisible character or colour code that begins here, or 0. */
static size_t unseen_bytes(const char *at)
{
    static const char *const widthless[] = {"\u00ad", "\u200b", "\u200c", "\u200d",
                                            "\u200e", "\u200f", "\u2060", "\ufeff"};
    if (at[0] == ESCAPE && at[1] == '[') { /* a terminal's colour */
        size_t length = 2 + strspn(at + 2, "0123456789;");
        return length + (at[length] == 'm');
    }
    for (size_t i = 0; i < sizeof widthless / sizeof *widthless; i++)
        if (strncmp(at, widthless[i], strlen(widthless[i])) == 0)
            return strlen(widthless[i]);
    return iscntrl((uint8_t)*at) && *at != '\t';
}

char *name_as_seen(const char *name)
{
    char *printable = text_printable(name), *seen = must_allocate(2 * strlen(name) + 1, 1);
    char *end = seen;
    for (size_t i = 0; name[i];) {
        uint8_t byte = (uint8_t)name[i];
        size_t unseen = unseen_bytes(name + i);
        if (!unseen && !isascii(byte) && printable[i] != name[i]) {
            *end++ = (char)(0xc0 | byte >> 6);
            *end++ = (char)(0x80 | (byte & 0x3f));
        } else if (!unseen) {
            *end++ = name[i];
        }
        i += unseen ? unseen : 1;
    }
    free(printable);
    return seen;
}

bool names_share_ascii(const char *a, const char *b)
{
    for (;; a++, b++) {
        while (!isascii(*a))
            a++;
        while (!isascii(*b))
            b++;
        if (*a != *b || *a == '\0')
            return *a == *b;
    }
}

const char *name_escaped(const char *name, char escaped[NAME_ESCAPED_BYTES])
{
    size_t used = 0;
    for (; *name && used + sizeof "\\xNN..." <= NAME_ESCAPED_BYTES; name++)
        used += (size_t)snprintf(escaped + used, NAME_ESCAPED_BYTES - used,
                                 *name >= ' ' && *name <= '~' ? "%c" : "\\x%02x", (uint8_t)*name);
    snprintf(escaped + used, NAME_ESCAPED_BYTES - used, "%s", *name ? "..." : "");
    return escaped;
}
