/* A command's options as a table, from which its flags, its FRESHET_* variables and its help all
 * come. */
#ifndef FRESHET_CLI_OPTIONS_H
#define FRESHET_CLI_OPTIONS_H

#include <stdbool.h>
#include <stddef.h>

enum option_type {
    OPTION_TEXT,   /* const char * */
    OPTION_SWITCH, /* bool; its flag takes no value */
    OPTION_COUNT,  /* size_t, which may end in K, M, G or T for powers of 1024 */
    OPTION_NUMBER, /* double */
};

/* A table of them ends with one that has no flag. */
struct option {
    const char *flag, *value_name;
    enum option_type type;
    size_t offset; /* of its value in the command's settings, which hold the default */
    double least, most;
    const char *help;
};

/* Reads the variables, and then any flags, which go before them. The one word that is no flag goes
 * to `operand`, unless that is NULL. Complains and gives false if anything is wrong. */
bool options_read(const struct option *options, int argc, char **argv, void *settings,
                  const char **operand);
void options_print(const struct option *options);

/* The rows for a `struct limits` that lies at an offset in the settings. */
#define LIMIT_OPTION(at, name, least, most, help)                                                  \
    {                                                                                              \
        "--max-" #name, "N", OPTION_COUNT, (at) + offsetof(struct limits, name), least, most, help \
    }
#define LIMIT_OPTIONS(at)                                                                      \
    LIMIT_OPTION(at, nesting, 8, 1000, "depth of a scenario's JSON (32)"),                     \
        LIMIT_OPTION(at, points, 10, 1e9, "surveyed points and rows in a scenario (2000000)"), \
        LIMIT_OPTION(at, sections, 2, 1e9, "sections (100000)"),                               \
        LIMIT_OPTION(at, cells, 4, 1e8, "cells (2000000)"),                                    \
        LIMIT_OPTION(at, values, 1, 1e15, "numbers that a job stores (1000000000)"),           \
        LIMIT_OPTION(at, members, 1, 1e7, "of an ensemble (100000)")

/* Likewise for a `struct broker_options`. */
#define BROKER_OPTION(at, flag, value_name, member, words)                             \
    {                                                                                  \
        flag, value_name, OPTION_TEXT, (at) + offsetof(struct broker_options, member), \
            .help = (words)                                                            \
    }
#define BROKER_OPTIONS(at)                                                                       \
    BROKER_OPTION(at, "--nats", "URL", url, "the broker, like tls://user:password@host:4222"),   \
        BROKER_OPTION(at, "--nats-queue", "NAME", queue,                                         \
                      "of one daemon and its workers (freshet)"),                                \
        BROKER_OPTION(at, "--nats-creds", "FILE", credentials, "a NATS credentials file"),       \
        BROKER_OPTION(at, "--nats-ca", "FILE", authority, "who vouches for the broker, in PEM"), \
        BROKER_OPTION(at, "--nats-cert", "FILE", certificate,                                    \
                      "a certificate to show to the broker"),                                    \
        BROKER_OPTION(at, "--nats-key", "FILE", key, "and its key")

#endif
