#include "device/tiers/file_rules.h"

#include <fnmatch.h>
#include <stdlib.h>

#include "base/memory.h"
#include "interface/command.h"

static const char *const hint_names[] = {"concurrency", "streaming",    "random",
                                         "metadata",    "do-not-cache", NULL};

/* Leaves only the pattern in `item`. */
static bool read_hint(char *item, uint8_t *hint, struct error *error)
{
    static const struct setting choice = {.type = VALUE_CHOICE, .choices = hint_names};
    const char *name = text_cut_at(item, '=');
    uint64_t number;
    if (!name)
        return error_set(error, "write each as PATTERN=HINT, such as *.idx=metadata");
    if (!setting_parse(&choice, name, &number, error))
        return false;
    *hint = (uint8_t)number;
    return true;
}

bool file_rules_check(const struct settings *settings, struct error *error)
{
    struct text_list list = text_list_split(settings_find(settings, "tiers.file_hints")->text);
    struct error cause;
    uint8_t hint;
    bool ok = true;
    for (size_t i = 0; ok && i < list.count; i++)
        ok = read_hint(list.items[i], &hint, &cause);
    text_list_free(&list);
    return ok || settings_refuse(settings, "tiers.file_hints", NULL, error, "%s", cause.text);
}

struct file_rules file_rules_of(const struct tiers_config *config)
{
    struct file_rules rules = {.hinted = text_list_split(config->file_hints),
                               .background = text_list_split(config->background_files)};
    rules.hints = must_allocate(rules.hinted.count, sizeof *rules.hints);
    struct error checked_already;
    for (size_t i = 0; i < rules.hinted.count; i++)
        read_hint(rules.hinted.items[i], &rules.hints[i], &checked_already);
    return rules;
}

void file_rules_free(struct file_rules *rules)
{
    text_list_free(&rules->hinted);
    text_list_free(&rules->background);
    free(rules->hints);
}

static size_t first_match(const struct text_list *patterns, const char *name)
{
    size_t i = 0;
    while (i < patterns->count && fnmatch(patterns->items[i], name, 0) != 0)
        i++;
    return i;
}

struct file_traits file_rules_apply(const struct file_rules *rules, const char *name)
{
    size_t hinted = first_match(&rules->hinted, name);
    return (struct file_traits){
        .hint = hinted < rules->hinted.count ? rules->hints[hinted] : HINT_CONCURRENCY,
        .background = first_match(&rules->background, name) < rules->background.count,
    };
}
