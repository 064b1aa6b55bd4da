/* A result laid out for people. */
#include <math.h>
#include <string.h>
#include <sys/param.h>

#include "base/result.h"

#define CELL_SIZE   64
#define MAX_COLUMNS 32
#define NAME_WIDTH  28
#define LINE_WIDTH  100
#define INDENT      2

static const char *cell(const cJSON *item, char text[CELL_SIZE])
{
    if (cJSON_IsString(item) || cJSON_IsRaw(item))
        return item->valuestring;
    if (cJSON_IsBool(item))
        return cJSON_IsTrue(item) ? "yes" : "no";
    if (!cJSON_IsNumber(item))
        return "-";
    double number = item->valuedouble;
    int decimals = number == floor(number) ? 0 : fabs(number) < 1 ? 4 : 3;
    snprintf(text, CELL_SIZE, "%.*f", decimals, number);
    return text;
}

bool result_is_json_only(const char *key)
{
    static const char *const keys[] = {"format_version", "command", "config", "detail", "warnings"};
    for (size_t i = 0; i < sizeof keys / sizeof *keys; i++)
        if (strcmp(key, keys[i]) == 0)
            return true;
    return false;
}

static void print_rows(const cJSON *rows, int indent, FILE *out)
{
    const cJSON *column, *row;
    char text[CELL_SIZE];
    const char *names[MAX_COLUMNS];
    int widths[MAX_COLUMNS], count = 0;
    fprintf(out, "%*s", indent, "");
    for (column = rows->child->child; column && count < MAX_COLUMNS; column = column->next) {
        if (column->child)
            continue;
        int width = (int)strlen(column->string);
        for (row = rows->child; row; row = row->next)
            width = MAX(width, (int)strlen(cell(cJSON_GetObjectItem(row, column->string), text)));
        fprintf(out, "%*s", width + INDENT, column->string);
        names[count] = column->string;
        widths[count++] = width + INDENT;
    }
    for (row = rows->child; row; row = row->next) {
        fprintf(out, "\n%*s", indent, "");
        for (int i = 0; i < count; i++)
            fprintf(out, "%*s", widths[i], cell(cJSON_GetObjectItem(row, names[i]), text));
    }
    fputc('\n', out);
}

/* Whether the members are all plain values, and short enough to share their parent's line. */
static bool fits_one_line(const cJSON *group)
{
    size_t width = NAME_WIDTH;
    char text[CELL_SIZE];
    for (const cJSON *item = group->child; item; item = item->next) {
        if (item->child)
            return false;
        width += (item->string ? strlen(item->string) + 1 : 0) + strlen(cell(item, text)) + INDENT;
    }
    return width <= LINE_WIDTH || cJSON_IsArray(group);
}

static void print_line(const cJSON *item, int indent, FILE *out)
{
    char text[CELL_SIZE];
    fprintf(out, "%*s%-*s", indent, "", NAME_WIDTH - indent, item->string);
    if (!item->child)
        fprintf(out, "  %s", cell(item, text));
    for (const cJSON *member = item->child; member; member = member->next)
        fprintf(out, "  %s%s%s", member->string ? member->string : "", member->string ? " " : "",
                cell(member, text));
    fputc('\n', out);
}

static void print_members(const cJSON *object, int indent, FILE *out)
{
    for (const cJSON *item = object->child; item; item = item->next) {
        if (result_is_json_only(item->string))
            continue;
        if (fits_one_line(item)) {
            print_line(item, indent, out);
            continue;
        }
        fprintf(out, "%*s%s\n", indent, "", item->string);
        if (cJSON_IsObject(item))
            print_members(item, indent + INDENT, out);
        else if (cJSON_IsObject(item->child))
            print_rows(item, indent, out);
    }
}

void result_print_table(const cJSON *result, FILE *out)
{
    print_members(result, 0, out);
}
