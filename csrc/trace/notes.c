/* Gathers a reader's notes as lines of text. */
#include "trace/notes.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void notes_add(struct notes *notes, const char *format, ...)
{
    char line[1024];
    va_list args;
    va_start(args, format);
    vsnprintf(line, sizeof line, format, args);
    va_end(args);

    size_t used = strlen(notes->text);
    size_t room = sizeof notes->text - used;
    if ((size_t)snprintf(notes->text + used, room, "%s: %s\n", notes->name, line) >= room)
        notes->text[used] = '\0';
}
