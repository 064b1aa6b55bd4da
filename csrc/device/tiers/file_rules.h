/* Gives a file its hint and its background flag, by matching its name against the settings. */
#ifndef PLATTER_DEVICE_TIERS_FILE_RULES_H
#define PLATTER_DEVICE_TIERS_FILE_RULES_H

#include "base/text_list.h"
#include "device/tiers/tiers_config.h"

struct file_rules {
    struct text_list hinted, background; /* patterns, as for the shell */
    uint8_t *hints;                      /* one for each pattern in `hinted` */
};

struct file_traits {
    uint8_t hint; /* of the first pattern that matches */
    bool background;
};

bool file_rules_check(const struct settings *settings, struct error *error);

/* The settings must have passed file_rules_check. */
struct file_rules file_rules_of(const struct tiers_config *config);
void file_rules_free(struct file_rules *rules);

struct file_traits file_rules_apply(const struct file_rules *rules, const char *name);

#endif
