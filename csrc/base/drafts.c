/* Makes draft folders, and sees that none outlives the process. */
#include "base/drafts.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "base/memory.h"

#define KEPT_NAME_BYTES 200 /* leaves room for the ending within NAME_MAX */

/* The list changes only while signals are blocked, so a handler always finds it whole. */
static struct {
    pid_t owner; /* 0 until drafts_remove_at_exit(); a forked child owns nothing */
    struct draft *first;
} live;

static sigset_t block_signals(void)
{
    sigset_t all, before;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &before);
    return before;
}

/* By system calls alone: opendir() allocates, which a signal handler must not. */
static void remove_folder(const char *path)
{
    int folder = open(path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    if (folder < 0)
        return;
    _Alignas(struct dirent64) char entries[1024];
    for (ssize_t size; (size = getdents64(folder, entries, sizeof entries)) > 0;) {
        for (ssize_t at = 0; at < size;) {
            const struct dirent64 *entry = (const struct dirent64 *)(entries + at);
            unlinkat(folder, entry->d_name, 0); /* it refuses "." and ".." */
            at += entry->d_reclen;
        }
    }
    close(folder);
    rmdir(path);
}

static bool make_folder(struct draft *draft, const char *beside)
{
    const char *name = basename(beside);
    int kept = (int)(name - beside + MIN(strlen(name), KEPT_NAME_BYTES));
    char pattern[sizeof draft->folder];
    if (snprintf(pattern, sizeof pattern, "%.*s.part-XXXXXX", kept, beside) >=
        (int)sizeof pattern) {
        errno = ENAMETOOLONG;
        return false;
    }
    if (!mkdtemp(pattern))
        return false;
    memcpy(draft->folder, pattern, sizeof pattern);
    snprintf(draft->path, sizeof draft->path, "%s/draft", pattern);
    return true;
}

struct draft *draft_new(const char *beside)
{
    struct draft *draft = must_allocate(1, sizeof *draft);
    sigset_t before = block_signals();
    if (!make_folder(draft, beside)) {
        free(draft);
        draft = NULL;
    } else if (live.owner) {
        draft->next = live.first;
        live.first = draft;
    }
    sigprocmask(SIG_SETMASK, &before, NULL);
    return draft;
}

void draft_free(struct draft *draft)
{
    if (!draft)
        return;
    sigset_t before = block_signals();
    remove_folder(draft->folder);
    struct draft **link = &live.first;
    while (*link && *link != draft)
        link = &(*link)->next;
    if (*link)
        *link = draft->next;
    sigprocmask(SIG_SETMASK, &before, NULL);
    free(draft);
}

void drafts_remove_all(void)
{
    if (live.owner == getpid())
        for (const struct draft *draft = live.first; draft; draft = draft->next)
            remove_folder(draft->folder);
}

/* The process still ends by the signal, so that a calling script stops too. */
static void remove_and_end(int number)
{
    drafts_remove_all();
    signal(number, SIG_DFL);
    raise(number);
}

/* Unlike SIG_IGN, this is not handed down to the programs that we start. */
static void carry_on(int number)
{
    (void)number;
}

/* A signal that is ignored, as under nohup, or that a sanitizer handles, is left as it is. */
static void replace_default(int number, void (*handler)(int))
{
    struct sigaction before, action = {.sa_handler = handler, .sa_flags = SA_RESTART};
    sigfillset(&action.sa_mask);
    if (sigaction(number, NULL, &before) == 0 && before.sa_handler == SIG_DFL)
        sigaction(number, &action, NULL);
}

void drafts_remove_at_exit(void)
{
    static const int endings[] = {SIGINT,  SIGTERM, SIGHUP,  SIGQUIT, SIGPIPE, SIGALRM,
                                  SIGUSR1, SIGUSR2, SIGXCPU, SIGABRT, SIGSEGV, SIGBUS};
    live.owner = getpid();
    atexit(drafts_remove_all);
    for (size_t i = 0; i < sizeof endings / sizeof *endings; i++)
        replace_default(endings[i], remove_and_end);
    replace_default(SIGXFSZ, carry_on);
}
